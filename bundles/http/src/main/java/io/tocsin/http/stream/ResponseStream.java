package io.tocsin.http.stream;

import io.tocsin.api.Event;
import io.tocsin.http.api.EventEncoder;
import io.tocsin.http.api.EventStreamWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.eclipse.jetty.util.IteratingCallback;
import org.jspecify.annotations.Nullable;

/**
 * Writes one long response. It holds about one batch of small messages, or refers to one large message. Beyond that it
 * declines events, which then wait in the log. Neither the transport nor a callback is called under its lock.
 */
public final class ResponseStream implements EventStreamWriter {
    /** Proxies commonly cut a connection after a silent minute. */
    private static final Duration HEARTBEAT_INTERVAL = Duration.ofSeconds(30);

    /** How long a client may take nothing while it holds memory that others wait for, or while its stream is ending. */
    private static final Duration STALL_TIMEOUT = Duration.ofSeconds(10);

    private static final int MIN_BATCH_CAPACITY = 256;

    private enum State {
        OPEN,
        COMPLETING,
        ABORTING,
        CLOSED
    }

    private final StreamTransport transport;
    private final MessageFraming framing;
    private final StreamResources shared;
    private final String client;
    private final Runnable wake = this::wakeSenders;
    private final IteratingCallback writer = new WriteLoop();
    private final Deque<OutputPart> queue = new ArrayDeque<>();
    private final Set<Runnable> awaitingRoom = new LinkedHashSet<>();

    /** The last part of the queue, while messages can still be added to it. */
    private @Nullable MessageBatch filling;

    private State state = State.OPEN;
    private long queuedBytes;
    private long lastPartSize;
    private boolean headersSent;
    private Instant lastProgress;

    /** Counts the calls of {@link #wakeSenders}, so that a sender can tell that it has just missed one. */
    private volatile long wakeCount;

    /** {@code client} names who reads, for the status. */
    public ResponseStream(StreamTransport transport, MessageFraming framing, StreamResources shared, String client) {
        this.transport = transport;
        this.framing = framing;
        this.shared = shared;
        this.client = client;
        lastProgress = shared.clock().instant();
    }

    @Override
    public boolean offer(Event event, EventEncoder encoder, Runnable defer, Runnable resume) {
        long wakesBefore = wakeCount;
        boolean added;
        try {
            added = event.bytes().remaining() > LargeMessages.THRESHOLD
                    ? addLarge(event, encoder)
                    : addSmall(event, encoder);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot encode an event: " + e.getMessage(), e);
        }
        if (!added) {
            defer.run();
            awaitRoom(resume, wakesBefore);
        } else if (isFull()) {
            flush();
        }
        return added;
    }

    @Override
    public void send(byte[] data) {
        addControl(out -> framing.write(Optional.empty(), target -> target.write(data), out), State.OPEN);
    }

    @Override
    public void sendId(String id) {
        addControl(out -> out.write(framing.field("id", id)), State.OPEN);
    }

    @Override
    public boolean hasRoom(Runnable retry) {
        long wakesBefore = wakeCount;
        boolean room = hasRoom();
        if (!room) {
            awaitRoom(retry, wakesBefore);
        }
        return room;
    }

    @Override
    public void flush() {
        writer.iterate();
    }

    @Override
    public synchronized Duration stalledFor() {
        return queuedBytes == 0
                ? Duration.ZERO
                : Duration.between(lastProgress, shared.clock().instant());
    }

    @Override
    public void end() {
        addControl(out -> {}, State.COMPLETING);
    }

    @Override
    public void abort(String cause) {
        addControl(out -> out.write(framing.field("", "cut: " + cause)), State.ABORTING);
    }

    /** Tells a client of Server-Sent Events how long to wait before it reconnects. */
    public void sendRetry(Duration delay) {
        addControl(out -> out.write(framing.field("retry", String.valueOf(delay.toMillis()))), State.OPEN);
    }

    /** Drops the stream unless its headers have gone out, and returns whether it did. */
    public synchronized boolean discardIfUnsent() {
        if (!headersSent) {
            close();
        }
        return !headersSent;
    }

    /** Keeps a quiet stream alive, and cuts one that holds up others. It is called about once a second. */
    public void tick() {
        if (stalledFor().compareTo(STALL_TIMEOUT) < 0) {
            if (isQuiet()) {
                addControl(out -> out.write(framing.field("", "")), State.OPEN);
            }
        } else if (holdsUpOthers()) {
            shared.failures()
                    .add("The HTTP stream of " + client + " was cut, as it read nothing for "
                            + STALL_TIMEOUT.toSeconds() + " s while others waited for its buffer");
            transport.abort();
        } else if (isAborting()) {
            transport.abort();
        }
    }

    /** Gives back all that the stream holds. */
    public synchronized void close() {
        state = State.CLOSED;
        queue.forEach(OutputPart::release);
        queue.clear();
        filling = null;
        queuedBytes = 0;
        awaitingRoom.clear();
        shared.memory().stopWaiting(wake);
        shared.largeMessages().stopWaiting(wake);
    }

    private synchronized boolean isQuiet() {
        return headersSent
                && queuedBytes == 0
                && !shared.clock().instant().isBefore(lastProgress.plus(HEARTBEAT_INTERVAL));
    }

    private synchronized boolean isAborting() {
        return state == State.ABORTING;
    }

    private synchronized boolean holdsUpOthers() {
        boolean holdsLargeMessage = queue.stream().anyMatch(part -> !(part instanceof MessageBatch));
        return holdsLargeMessage
                ? shared.largeMessages().isExhausted()
                : shared.memory().hasWaiters();
    }

    private synchronized boolean isFull() {
        return queuedBytes >= shared.memory().batchSize();
    }

    private synchronized boolean hasRoom() {
        return state == State.OPEN && !isFull() && shared.memory().hasRoom(wake);
    }

    private synchronized boolean addSmall(Event event, EventEncoder encoder) throws IOException {
        if (!hasRoom()) {
            return false;
        }
        append(out -> framing.write(event, encoder, out));
        return true;
    }

    private boolean addLarge(Event event, EventEncoder encoder) throws IOException {
        OutputPart message = hasRoom() ? shared.largeMessages().open(event, encoder, framing, wake) : null;
        if (message == null) {
            return false;
        }
        synchronized (this) {
            if (state != State.OPEN) {
                message.release();
                return false;
            }
            queue.add(message);
            filling = null;
            count(message.size());
            return true;
        }
    }

    /** Adds bytes whether there is room or not, moves on to the given state, and flushes. */
    private void addControl(MessageFraming.Data data, State next) {
        synchronized (this) {
            if (state != State.OPEN) {
                return;
            }
            try {
                append(data);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            state = next;
        }
        flush();
    }

    /** Adds a whole message, or nothing if writing it fails. */
    private void append(MessageFraming.Data data) throws IOException {
        MessageBatch batch = filling;
        if (batch == null) {
            // A stream that has just sent a full batch is likely to send another.
            long expected = Math.min(lastPartSize, shared.memory().batchSize());
            batch = new MessageBatch(shared.memory(), (int) (expected + expected / 8) + MIN_BATCH_CAPACITY);
            queue.add(batch);
            filling = batch;
        }
        long before = batch.size();
        try {
            data.writeTo(batch);
        } catch (IOException | RuntimeException | Error e) {
            batch.truncate(before);
            throw e;
        }
        count(batch.size() - before);
    }

    private void count(long bytes) {
        if (queuedBytes == 0) {
            lastProgress = shared.clock().instant();
        }
        queuedBytes += bytes;
    }

    private void awaitRoom(Runnable retry, long wakesBefore) {
        synchronized (this) {
            if (state != State.OPEN) {
                return;
            }
            awaitingRoom.add(retry);
        }
        if (wakeCount != wakesBefore) {
            wakeSenders();
        }
        flush();
    }

    private void wakeSenders() {
        List<Runnable> senders;
        synchronized (this) {
            wakeCount = wakeCount + 1;
            senders = List.copyOf(awaitingRoom);
            awaitingRoom.clear();
        }
        senders.forEach(Runnable::run);
    }

    /** Returns the bytes to write next, or null if there are none. The previous write is over. */
    private synchronized @Nullable ByteBuffer takePiece() throws IOException {
        for (OutputPart part = queue.peek(); part != null; part = queue.peek()) {
            if (queue.size() == 1) {
                filling = null;
            }
            lastProgress = shared.clock().instant();
            ByteBuffer piece = part.nextPiece();
            if (piece.hasRemaining()) {
                headersSent = true;
                return piece;
            }
            lastPartSize = part.size();
            queuedBytes -= part.size();
            queue.remove().release();
        }
        if (headersSent || state == State.CLOSED) {
            return null;
        }
        headersSent = true;
        return ByteBuffer.allocate(0);
    }

    private synchronized State stateIfDrained() {
        return queue.isEmpty() ? state : State.OPEN;
    }

    /** Jetty's loop runs {@link #process} on one thread at a time, and again after each write or later flush. */
    private final class WriteLoop extends IteratingCallback {
        @Override
        protected Action process() throws IOException {
            ByteBuffer piece = takePiece();
            if (!isFull()) {
                wakeSenders();
            }
            if (piece != null) {
                transport.write(piece, this);
                return Action.SCHEDULED;
            }
            State drained = stateIfDrained();
            if (drained == State.COMPLETING) {
                transport.complete();
            } else if (drained == State.ABORTING) {
                transport.abort();
            }
            return drained == State.OPEN ? Action.IDLE : Action.SUCCEEDED;
        }

        @Override
        protected void onCompleteFailure(Throwable cause) {
            transport.abort();
        }
    }
}
