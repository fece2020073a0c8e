package io.tocsin.store.segment;

import io.tocsin.store.disk.PrivateFiles;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads parts of a file through one buffer. Unlike a channel, it is not closed when its thread is interrupted.
 *
 * <p>A page that the disk cannot read is reported and then reads as zeros. Everything in the log has a checksum, so
 * callers handle such a page like any other damage.
 */
final class FileWindow implements Closeable {
    /** The most that is read in one call. The JDK copies each read through native memory of the same size. */
    static final int CHUNK_BYTES = 256 << 10;

    static final int PAGE_BYTES = 4096;

    /** How the system words a damaged inode. The JDK does not give the error's number. */
    private static final Pattern DAMAGED_INODE =
            Pattern.compile("\\((Input/output error|I/O error|Structure needs cleaning|Bad message)\\)$");

    private final Path path;
    private final LogDirectory directory;
    private final @Nullable RandomAccessFile file;
    private final int length;
    private ByteBuffer buffer = ByteBuffer.allocate(0);
    private int bufferOffset;
    private int readFailures;

    /** Opens a file. Failures that say nothing about its content, such as a missing permission, are thrown. */
    FileWindow(Path path, LogDirectory directory) throws IOException {
        this.path = path;
        this.directory = directory;
        RandomAccessFile opened = null;
        int size = 0;
        try {
            opened = new RandomAccessFile(path.toFile(), "r");
            size = (int) Math.min(opened.length(), Integer.MAX_VALUE);
        } catch (IOException e) {
            if (opened == null
                    && !DAMAGED_INODE.matcher(String.valueOf(e.getMessage())).find()) {
                throw e;
            }
            reportFailure(0, e);
        }
        file = opened;
        length = size;
    }

    /** Returns the length that the file had when it was opened. */
    int length() {
        return length;
    }

    /** Returns how many reads have failed so far. */
    int readFailures() {
        return readFailures;
    }

    /** Returns bytes that stay valid until the next read. */
    ByteBuffer read(int offset, int count) throws DamageException {
        return read(offset, count, 0);
    }

    /** Like {@link #read(int, int)}, for a caller that will go on reading up to {@code expectedEnd}. */
    ByteBuffer read(int offset, int count, int expectedEnd) throws DamageException {
        checkRange(offset, count);
        if (offset < bufferOffset || offset + count > bufferOffset + buffer.limit()) {
            int size = Math.max(count, Math.min(CHUNK_BYTES, Math.min(expectedEnd, length) - offset));
            if (buffer.capacity() < size) {
                buffer = ByteBuffer.allocate(size);
            }
            buffer.limit(0);
            fill(offset, buffer.array(), size);
            bufferOffset = offset;
            buffer.limit(size);
        }
        return buffer.slice(offset - bufferOffset, count);
    }

    /** Reads straight into a new array, without growing the buffer. */
    byte[] readArray(int offset, int count) throws DamageException {
        checkRange(offset, count);
        byte[] bytes = new byte[count];
        fill(offset, bytes, count);
        return bytes;
    }

    private void checkRange(int offset, int count) throws DamageException {
        if (offset < 0 || count < 0 || count > length - offset) {
            throw new DamageException("the file is cut short");
        }
    }

    private void fill(int offset, byte[] target, int count) {
        for (int done = 0; done < count; done += CHUNK_BYTES) {
            int size = Math.min(CHUNK_BYTES, count - done);
            try {
                readFully(offset + done, ByteBuffer.wrap(target, done, size));
            } catch (IOException e) {
                fillByPage(offset, target, done, done + size);
            }
        }
    }

    /** Reads again in pages, so that one bad sector does not cost its neighbours. */
    private void fillByPage(int offset, byte[] target, int start, int end) {
        int next = start;
        while (next < end) {
            int size = Math.min(end - next, PAGE_BYTES - (offset + next) % PAGE_BYTES);
            try {
                readFully(offset + next, ByteBuffer.wrap(target, next, size));
            } catch (IOException e) {
                Arrays.fill(target, next, next + size, (byte) 0);
                reportFailure(offset + next, e);
            }
            next += size;
        }
    }

    private void readFully(int offset, ByteBuffer target) throws IOException {
        directory.io().read(path, Objects.requireNonNull(file), offset, target);
    }

    private void reportFailure(int offset, IOException cause) {
        readFailures++;
        String reason = cause instanceof EOFException ? "the file has shrunk" : PrivateFiles.describe(cause);
        directory.damage().addFile(path, "cannot be read at byte " + offset + ": " + reason);
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
        }
    }
}
