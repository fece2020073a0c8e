package io.tocsin.store.segment;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Path;

/** Reads parts of a file through one buffer. Unlike a channel, it is indifferent to interrupts. */
final class FileWindow implements Closeable {
    private static final int MOST_AHEAD = 256 << 10;

    private final RandomAccessFile file;
    private final int length;
    private ByteBuffer held = ByteBuffer.allocate(0);
    private int heldFrom;

    FileWindow(Path path) throws IOException {
        file = new RandomAccessFile(path.toFile(), "r");
        try {
            length = (int) Math.min(file.length(), Integer.MAX_VALUE);
        } catch (IOException e) {
            file.close();
            throw e;
        }
    }

    /** As it was when the file was opened. */
    int length() {
        return length;
    }

    /** The bytes are good until the next read. */
    ByteBuffer read(int offset, int count) throws IOException {
        return read(offset, count, 0);
    }

    /** Like {@link #read(int, int)}, for a caller that will go on reading up to {@code expectedEnd}. */
    ByteBuffer read(int offset, int count, int expectedEnd) throws IOException {
        if (offset < 0 || count < 0 || count > length - offset) {
            throw new DamageException("the file is cut short");
        }
        if (offset < heldFrom || offset + count > heldFrom + held.limit()) {
            load(offset, Math.max(count, Math.min(MOST_AHEAD, Math.min(expectedEnd, length) - offset)));
        }
        return held.slice(offset - heldFrom, count);
    }

    private void load(int offset, int count) throws IOException {
        if (held.capacity() < count) {
            held = ByteBuffer.allocate(count);
        }
        held.limit(0);
        file.seek(offset);
        try {
            file.readFully(held.array(), 0, count);
        } catch (EOFException e) {
            throw new IOException("the file shrank while it was read", e);
        }
        heldFrom = offset;
        held.limit(count);
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
