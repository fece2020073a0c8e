package io.tocsin.northbound.flow;

import io.tocsin.api.Subscription;
import io.tocsin.protocol.framing.FrameEncoder;
import io.tocsin.protocol.framing.Framing;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One session's output: a buffer on the wire, and one that fills meanwhile, so that many messages share a write. While
 * the second is full the session's subscriptions are paused, and their events wait in the log. Replies and updates
 * have an allowance of their own, so that a flood of events cannot starve them. Thread-safe.
 */
public final class SessionOutput {
    private final SessionTransport wire;
    private final int capacity;
    private final Clock clock;
    private final FrameEncoder frames = new FrameEncoder();

    /** The subscriptions that run whenever there is room, in the order of their next turn. */
    private final Set<Subscription> flowing = new LinkedHashSet<>();

    private final Set<Runnable> awaitingRoom = new LinkedHashSet<>();
    private @Nullable Runnable onDrained;
    private @Nullable Instant fullSince;
    private long messageBytes;
    private long notifications;
    private boolean writing;
    private boolean flushAwaitsWrite;
    private boolean closing;

    public SessionOutput(SessionTransport wire, int capacity, Clock clock) {
        this.wire = wire;
        this.capacity = capacity;
        this.clock = clock;
    }

    public synchronized void use(Framing framing) {
        frames.use(framing);
    }

    /** Sends a hello or a reply. */
    public void send(byte[] message) {
        synchronized (this) {
            if (!closing) {
                frames.add(message);
                messageBytes += message.length;
                pauseIfFull();
            }
        }
        flush();
    }

    /** Sends a notification that the server made itself. */
    public void announce(byte[] notification) {
        synchronized (this) {
            notifications++;
        }
        send(notification);
    }

    /** Adds an event under a new start tag. It may wait for the next {@link #flush}. */
    public void event(Subscription from, SourceAttribute.Replacement tag, byte[] xml) {
        synchronized (this) {
            if (closing) {
                return;
            }
            frames.add(tag.sent(), xml, tag.stored().length);
            notifications++;
            if (writing && pauseIfFull() && flowing.remove(from)) {
                flowing.add(from);
            }
            if (writing || frames.size() < capacity) {
                return;
            }
        }
        flush();
    }

    /** Starts a write, unless one is under way. The wire is never called under the lock: it has locks of its own. */
    public void flush() {
        ByteBuffer batch;
        List<Runnable> woken;
        synchronized (this) {
            flushAwaitsWrite = writing;
            if (writing || (frames.size() == 0 && !closing)) {
                return;
            }
            writing = true;
            batch = frames.take();
            messageBytes = 0;
            woken = List.copyOf(awaitingRoom);
            awaitingRoom.clear();
            if (fullSince != null) {
                fullSince = null;
                flowing.forEach(Subscription::resume);
            }
        }
        woken.forEach(Runnable::run);
        if (batch.hasRemaining()) {
            wire.write(batch);
        } else {
            wire.close();
        }
    }

    /** The wire's word that the last buffer has gone out. */
    public void written() {
        synchronized (this) {
            writing = false;
            if (onDrained != null) {
                onDrained.run();
                onDrained = null;
            }
            if (!flushAwaitsWrite && fullSince == null) {
                // Whoever is adding events will flush them, in a larger write than this would be.
                return;
            }
        }
        flush();
    }

    /** Whether another reply or update may be sent. If not, {@code retry}, which must not block, is called later. */
    public synchronized boolean hasRoom(Runnable retry) {
        if (messageBytes < capacity) {
            return true;
        }
        awaitingRoom.add(retry);
        return false;
    }

    /** Whether everything has been written. If not, {@code retry}, which must not block, is called after the next write. */
    public boolean isDrained(Runnable retry) {
        flush();
        synchronized (this) {
            boolean drained = !writing && frames.size() == 0;
            onDrained = drained ? null : retry;
            return drained;
        }
    }

    /** Lets a subscription run whenever there is room. */
    public synchronized void release(Subscription subscription) {
        flowing.add(subscription);
        if (fullSince == null) {
            subscription.resume();
        }
    }

    /** Pauses a subscription until it is released. */
    public synchronized void hold(Subscription subscription) {
        flowing.remove(subscription);
        subscription.pause();
    }

    /**
     * Holds a subscription if the buffer has been full for a while.
     *
     * @param onRoom called, if so, when the client reads again; must not block
     */
    public synchronized boolean holdIfStalled(Subscription subscription, Duration patience, Runnable onRoom) {
        if (fullSince == null || Duration.between(fullSince, clock.instant()).compareTo(patience) < 0) {
            return false;
        }
        hold(subscription);
        awaitingRoom.add(onRoom);
        return true;
    }

    public synchronized long notifications() {
        return notifications;
    }

    /** Takes nothing more, and closes the wire once all has gone out. */
    public void close() {
        synchronized (this) {
            closing = true;
        }
        flush();
    }

    private boolean pauseIfFull() {
        if (fullSince == null && writing && frames.size() >= capacity) {
            fullSince = clock.instant();
            flowing.forEach(Subscription::pause);
        }
        return fullSince != null;
    }
}
