package io.tocsin.http.stream;

import io.tocsin.api.Event;
import io.tocsin.api.Position;
import io.tocsin.http.api.EventEncoder;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import org.eclipse.jetty.util.IO;
import org.jspecify.annotations.Nullable;

/**
 * Holds the messages of large events while clients take them. Each is encoded once for all streams that send it, into
 * a temporary file: an event's JSON can be several times its size, and a slow client may need it for long. One message
 * is always allowed, whatever its size. It is thread-safe.
 */
public final class LargeMessages {
    /** An event of more bytes than this is large. */
    static final int THRESHOLD = 64 << 10;

    private record Key(Position position, String source, int size, EventEncoder encoder, MessageFraming framing) {}

    private static final class Message {
        final Key key;
        /** Null while the message is being encoded. */
        @Nullable
        FileChannel file;

        long size;
        int readers = 1;

        Message(Key key) {
            this.key = key;
            size = key.size();
        }
    }

    private final long limit;
    private final Path folder;
    private final Executor executor;
    private final Map<Key, Message> messages = new HashMap<>();
    private final Set<Runnable> waiters = new LinkedHashSet<>();
    private long used;

    /** The executor wakes the streams that wait, so that this never happens under another stream's lock. */
    public LargeMessages(long limit, Path folder, Executor executor) {
        this.limit = limit;
        this.folder = folder;
        this.executor = executor;
    }

    public synchronized long used() {
        return used;
    }

    /**
     * Returns the event's message. If there is no room for it or another thread is encoding it, it returns null, and
     * {@code retry} is called later.
     */
    @Nullable
    OutputPart open(Event event, EventEncoder encoder, MessageFraming framing, Runnable retry) throws IOException {
        Message message = new Message(
                new Key(event.position(), event.source(), event.bytes().remaining(), encoder, framing));
        synchronized (this) {
            Message shared = messages.get(message.key);
            if (shared != null && shared.file != null) {
                shared.readers++;
                return new Reader(shared, shared.file);
            } else if (shared != null || used >= limit) {
                waiters.add(retry);
                return null;
            }
            messages.put(message.key, message);
            used += message.size;
        }
        try {
            return new Reader(message, encode(event, message));
        } catch (IOException | RuntimeException | Error e) {
            release(message);
            throw e;
        }
    }

    /** Returns whether some stream cannot go on until another lets go of a message. */
    synchronized boolean isExhausted() {
        return used >= limit && !waiters.isEmpty();
    }

    synchronized void stopWaiting(Runnable retry) {
        waiters.remove(retry);
    }

    private FileChannel encode(Event event, Message message) throws IOException {
        FileChannel file = FileChannel.open(
                Files.createTempFile(folder, "tocsin-http-", null),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
        try {
            OutputStream out = new BufferedOutputStream(new FileOutput(file), THRESHOLD);
            message.key.framing().write(event, message.key.encoder(), out);
            out.flush();
            publish(message, file, file.size());
            return file;
        } catch (IOException | RuntimeException | Error e) {
            file.close();
            throw e;
        }
    }

    private synchronized void publish(Message message, FileChannel file, long size) {
        used += size - message.size;
        message.size = size;
        message.file = file;
        wakeWaiters();
    }

    private synchronized void release(Message message) {
        if (--message.readers == 0) {
            messages.remove(message.key);
            used -= message.size;
            IO.close(message.file);
            wakeWaiters();
        }
    }

    private void wakeWaiters() {
        List<Runnable> woken = List.copyOf(waiters);
        waiters.clear();
        woken.forEach(executor::execute);
    }

    /** Writes in pieces, because the JDK copies each write into memory that the thread then keeps. */
    private static final class FileOutput extends OutputStream {
        private final FileChannel file;

        FileOutput(FileChannel file) {
            this.file = file;
        }

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            int written = 0;
            while (written < length) {
                written += file.write(ByteBuffer.wrap(bytes, offset + written, Math.min(THRESHOLD, length - written)));
            }
        }
    }

    /** One stream's place in a message. */
    private final class Reader implements OutputPart {
        /** Each stream that sends a large message holds a buffer of this size. */
        private static final int PIECE_SIZE = 16 << 10;

        private final Message message;
        private final FileChannel file;
        private final ByteBuffer piece = ByteBuffer.allocate(PIECE_SIZE);
        private long position;

        Reader(Message message, FileChannel file) {
            this.message = message;
            this.file = file;
        }

        @Override
        public ByteBuffer nextPiece() throws IOException {
            file.read(piece.clear(), position);
            position += piece.position();
            return piece.flip();
        }

        @Override
        public long size() {
            return message.size;
        }

        @Override
        public void release() {
            LargeMessages.this.release(message);
        }
    }
}
