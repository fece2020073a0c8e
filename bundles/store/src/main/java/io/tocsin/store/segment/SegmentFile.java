package io.tocsin.store.segment;

import io.tocsin.store.disk.PrivateFiles;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A segment's file while it is written, and the record of how much of it is safely on the disk.
 *
 * <p>When a sync fails, Linux reports that once and marks the pages clean, so a second sync succeeds without writing
 * them. Writing them again in place does not help either: ext4 reports success, but keeps the blocks marked as
 * unwritten, and they later read as zeros. After a failure, therefore, nothing counts as synced until {@link #repair}
 * has copied the content to a new file.
 *
 * <p>One thread at a time may write, repair or close. Any thread may call {@link #sync} meanwhile.
 */
final class SegmentFile implements Closeable {
    /** The JDK keeps a direct buffer as large as the largest write, so writes are cut into slices. */
    private static final int MAX_WRITE_BYTES = 512 << 10;

    private final Path path;
    private final LogDirectory directory;
    private volatile FileChannel channel;
    private volatile int syncedBytes;
    private volatile @Nullable IOException syncFailure;
    private boolean hasPartialWrite;

    SegmentFile(Path path, LogDirectory directory, int syncedBytes) throws IOException {
        this.path = path;
        this.directory = directory;
        this.syncedBytes = syncedBytes;
        channel = open(path);
    }

    private static FileChannel open(Path path) throws IOException {
        return FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE);
    }

    int syncedBytes() {
        return syncedBytes;
    }

    /** Returns whether {@link #repair} must succeed before the file is written or synced again. */
    boolean needsRepair() {
        return syncFailure != null;
    }

    /** Writes at the end of the last batch. After any failure the file ends there again, or will before it is used. */
    void append(List<ByteBuffer> pieces, int offset, boolean sync) throws IOException {
        try {
            removePartialWrite(offset);
            hasPartialWrite = true;
            int end = offset;
            for (ByteBuffer piece : pieces) {
                end = write(channel, piece, end);
            }
            if (sync) {
                sync(end);
            }
            hasPartialWrite = false;
        } catch (IOException e) {
            if (!channel.isOpen()) {
                syncFailure = e;
            }
            try {
                removePartialWrite(offset);
            } catch (IOException also) {
                e.addSuppressed(also);
            }
            throw PrivateFiles.withFileName(path, e);
        }
    }

    /** Removes what a failed write left behind, since a later scan would otherwise find those events twice. */
    void removePartialWrite(int end) throws IOException {
        if (hasPartialWrite) {
            channel.truncate(end);
            hasPartialWrite = false;
        }
    }

    private int write(FileChannel target, ByteBuffer bytes, int offset) throws IOException {
        int done = 0;
        while (done < bytes.remaining()) {
            ByteBuffer slice =
                    bytes.slice(bytes.position() + done, Math.min(bytes.remaining() - done, MAX_WRITE_BYTES));
            done += directory.io().write(target, slice, (long) offset + done);
        }
        return offset + done;
    }

    /** Makes the first {@code end} bytes durable. Calls take turns, because only one of them would see an error. */
    synchronized void sync(int end) throws IOException {
        IOException failure = syncFailure;
        if (failure != null) {
            throw PrivateFiles.withFileName(path, failure);
        }
        if (end <= syncedBytes) {
            return;
        }
        // An interrupt would close the channel, and a consumer that is told to stop still saves its position.
        boolean interrupted = Thread.interrupted();
        try {
            checkExists();
            directory.io().sync(channel);
            syncedBytes = end;
        } catch (IOException e) {
            syncFailure = e;
            throw PrivateFiles.withFileName(path, e);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Notices that someone has deleted the file, so that {@link #repair} restores it. */
    void checkExists() throws IOException {
        if (Files.notExists(path)) {
            IOException failure = new NoSuchFileException(path.toString());
            syncFailure = failure;
            throw failure;
        }
    }

    /**
     * Replaces the file with a synced copy of its first {@code end} bytes. This also restores a deleted file from the
     * open channel. The system may have dropped pages by now, so the caller has to verify the checksums afterwards.
     */
    synchronized void repair(int end) throws IOException {
        try {
            boolean deleted = Files.notExists(path);
            if (!channel.isOpen() && !deleted) {
                channel = open(path);
            }
            replaceWithCopy(end);
            if (deleted) {
                directory.damage().addFile(path, "was deleted while it was being written, and has been restored");
            }
        } catch (IOException e) {
            syncFailure = e;
            throw PrivateFiles.withFileName(path, e);
        }
    }

    /** Records that the repaired bytes have been checked. Until then, they do not count as synced. */
    synchronized void finishRepair(int end) {
        syncedBytes = end;
        syncFailure = null;
    }

    private void replaceWithCopy(int end) throws IOException {
        PrivateFiles.createDirectory(directory.path());
        PrivateFiles.replace(path, copy -> {
            copyTo(copy, end);
            directory.io().sync(copy);
        });
        channel.close();
        channel = open(path);
        PrivateFiles.syncDirectoryOf(path);
    }

    /** Copies the first {@code end} bytes to a channel. Pages that cannot be read are left out. */
    private void copyTo(FileChannel target, int end) throws IOException {
        ByteBuffer chunk = ByteBuffer.allocate(FileWindow.CHUNK_BYTES);
        int offset = 0;
        while (offset < end) {
            int count = tryRead(chunk, offset, Math.min(chunk.capacity(), end - offset));
            int restOfPage = Math.min(FileWindow.PAGE_BYTES - offset % FileWindow.PAGE_BYTES, end - offset);
            if (count <= 0) {
                count = tryRead(chunk, offset, restOfPage);
            }
            offset = count > 0 ? write(target, chunk.flip(), offset) : offset + restOfPage;
        }
    }

    private int tryRead(ByteBuffer chunk, int offset, int count) {
        try {
            return channel.read(chunk.clear().limit(count), offset);
        } catch (IOException e) {
            // The check of the checksums that follows a repair reports what is missing.
            return 0;
        }
    }

    @Override
    public synchronized void close() throws IOException {
        channel.close();
    }
}
