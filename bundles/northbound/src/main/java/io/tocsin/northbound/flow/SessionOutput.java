package io.tocsin.northbound.flow;

import io.tocsin.api.Subscription;
import io.tocsin.internal.access.ManagedSubscription;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.protocol.framing.Framing;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.servercore.memory.LargeMessageBudget;
import io.tocsin.servercore.memory.ServerMemory;
import io.tocsin.servercore.subscription.ReceiverOutput;
import io.tocsin.servercore.subscription.SourceAttribute;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Controls the flow of one session's output. One buffer is being written while the {@link OutputQueue} fills, so that many
 * messages share a write. While the queue is full, the session's subscriptions are paused and their events wait in the
 * log. Replies and updates have an allowance of their own, so that a flood of events cannot starve them.
 *
 * <p>If anything fails here, a message may be missing or cut, so the session is aborted. The class is thread-safe.
 */
public final class SessionOutput implements ReceiverOutput {
    private final SessionTransport transport;
    private final OutputQueue queue;
    private final LargeMessageBudget largeMessages;
    private final Clock clock;
    private final Consumer<Throwable> onFailure;
    private final Runnable onMemoryFreed;

    /** The subscriptions that run whenever there is room, in the order of their next turn. */
    private final Set<Subscription> activeSubscriptions = new LinkedHashSet<>();

    private final Set<Runnable> awaitingRoom = new LinkedHashSet<>();

    private @Nullable Runnable onDrained;

    /** When the queue became full or, if that is later, when the client last took a buffer. Null if it is not full. */
    private @Nullable Instant fullSince;

    /**
     * When a write last began with a large message in the queue, or such a message was added to a queue without one.
     */
    private Instant lastProgress = Instant.MAX;

    private long notifications;
    private boolean writing;
    private boolean flushAfterWrite;
    private boolean closing;
    private boolean discarded;

    /** Creates the output of a session. {@code onFailure} is told why, when the output has to be aborted. */
    public SessionOutput(
            SessionTransport transport,
            int bufferSize,
            ServerMemory memory,
            SerialExecutor executor,
            Clock clock,
            Consumer<Throwable> onFailure) {
        this.transport = transport;
        this.clock = clock;
        this.onFailure = onFailure;
        queue = new OutputQueue(bufferSize, memory);
        largeMessages = memory.largeMessages();
        onMemoryFreed = executor.signal(this::wakeSenders);
    }

    /** Sets the framing of later messages. */
    public synchronized void use(Framing framing) {
        queue.use(framing);
    }

    /** Sends a hello or a reply. */
    public void send(byte[] message) {
        try {
            synchronized (this) {
                if (!closing) {
                    boolean heldLargeMessage = queue.holdsLargeMessage();
                    queue.addReply(message);
                    afterAdding(heldLargeMessage);
                }
            }
        } catch (RuntimeException | Error e) {
            fail(e);
        }
        flush();
    }

    @Override
    public void announce(byte[] notification) {
        synchronized (this) {
            notifications++;
        }
        send(notification);
    }

    @Override
    public void event(ManagedSubscription subscription, LoggedEvent event, SourceAttribute.Replacement startTag) {
        try {
            if (addEvent(subscription, startTag, event.entry().xml())) {
                flush();
            }
        } catch (RuntimeException | Error e) {
            fail(e);
        }
    }

    /** Returns whether a write should start now. */
    private synchronized boolean addEvent(
            ManagedSubscription subscription, SourceAttribute.Replacement startTag, byte[] xml) {
        if (closing) {
            return false;
        }
        boolean heldLargeMessage = queue.holdsLargeMessage();
        if (!queue.addEvent(startTag, xml, onMemoryFreed)) {
            subscription.deferEvent();
            return false;
        }
        notifications++;
        afterAdding(heldLargeMessage);
        if (fullSince != null && activeSubscriptions.remove(subscription)) {
            activeSubscriptions.add(subscription);
        }
        return !writing && queue.isFull();
    }

    private void afterAdding(boolean heldLargeMessage) {
        if (!heldLargeMessage && queue.holdsLargeMessage()) {
            lastProgress = clock.instant();
        }
        if (fullSince == null && writing && queue.isFull()) {
            fullSince = clock.instant();
            activeSubscriptions.forEach(Subscription::pause);
        }
    }

    @Override
    public void flush() {
        try {
            ByteBuffer batch = takeBatch();
            // The transport is never called under the lock, since it has locks of its own.
            if (batch != null && batch.hasRemaining()) {
                transport.write(batch);
            } else if (batch != null) {
                transport.close();
            }
        } catch (RuntimeException | Error e) {
            fail(e);
        }
    }

    /** Returns the bytes to write, no bytes if the transport is to be closed, or null if there is nothing to do. */
    private synchronized @Nullable ByteBuffer takeBatch() {
        flushAfterWrite = writing;
        if (writing || discarded) {
            return null;
        }
        if (queue.isEmpty()) {
            queue.releaseBuffers();
            if (!closing) {
                return null;
            }
        }
        writing = true;
        ByteBuffer batch = queue.take();
        if (queue.holdsLargeMessage()) {
            lastProgress = clock.instant();
            flushAfterWrite = true;
        }
        if (queue.isFull()) {
            fullSince = clock.instant();
            activeSubscriptions.forEach(Subscription::pause);
        } else if (fullSince != null) {
            fullSince = null;
            activeSubscriptions.forEach(Subscription::resume);
        }
        runAwaitingRoom();
        return batch;
    }

    /** Called by the transport when the last buffer has gone out. */
    public void written() {
        synchronized (this) {
            writing = false;
            if (onDrained != null) {
                onDrained.run();
                onDrained = null;
            }
            if (!flushAfterWrite && fullSince == null && !queue.isEmpty()) {
                // Whoever is adding events will flush them, in a larger write than this would be.
                return;
            }
        }
        flush();
    }

    @Override
    public synchronized boolean hasRoom(Runnable retry) {
        if (queue.hasRoomForReply() && largeMessages.hasRoom(0, onMemoryFreed)) {
            return true;
        }
        awaitingRoom.add(retry);
        return false;
    }

    /**
     * Returns whether everything has been written. If not, {@code retry}, which must not block, is called after the
     * next write.
     */
    public boolean isDrained(Runnable retry) {
        flush();
        synchronized (this) {
            boolean drained = !writing && queue.isEmpty();
            onDrained = drained ? null : retry;
            return drained;
        }
    }

    @Override
    public synchronized void release(Subscription subscription) {
        activeSubscriptions.add(subscription);
        if (fullSince == null) {
            subscription.resume();
        }
    }

    @Override
    public synchronized void hold(Subscription subscription) {
        activeSubscriptions.remove(subscription);
        subscription.pause();
    }

    @Override
    public synchronized boolean holdIfStalled(Subscription subscription, Duration timeout, Runnable onRoom) {
        if (fullSince == null || !hasElapsed(fullSince, timeout)) {
            return false;
        }
        hold(subscription);
        awaitingRoom.add(onRoom);
        return true;
    }

    /** Returns whether a large message is waiting for a client that has read nothing for {@code timeout}. */
    public synchronized boolean isStalledOnLargeMessage(Duration timeout) {
        return queue.holdsLargeMessage() && hasElapsed(lastProgress, timeout);
    }

    public synchronized long notifications() {
        return notifications;
    }

    /** Takes no more messages, and closes the transport once all have gone out. */
    public void close() {
        synchronized (this) {
            closing = true;
        }
        flush();
    }

    /** Drops what has not gone out and gives back its memory, as nobody will read it. */
    public synchronized void discard() {
        closing = true;
        discarded = true;
        largeMessages.stopWaiting(onMemoryFreed);
        queue.clear();
    }

    /** Drops what has not gone out, and closes the transport. */
    public void abort() {
        discard();
        transport.abort();
    }

    private void fail(Throwable cause) {
        try {
            abort();
        } finally {
            onFailure.accept(cause);
        }
    }

    private synchronized void wakeSenders() {
        if (fullSince == null) {
            activeSubscriptions.forEach(Subscription::resume);
        }
        runAwaitingRoom();
    }

    private void runAwaitingRoom() {
        List<Runnable> callbacks = List.copyOf(awaitingRoom);
        awaitingRoom.clear();
        callbacks.forEach(Runnable::run);
    }

    private boolean hasElapsed(Instant since, Duration timeout) {
        return Duration.between(since, clock.instant()).compareTo(timeout) >= 0;
    }
}
