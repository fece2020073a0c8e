package io.tocsin.store;

import io.tocsin.store.disk.DiskIo;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A disk that fails on demand, the way Linux does: a failed sync marks the written bytes clean, so a later sync
 * succeeds without storing them. As on ext4, writing them to the same file again does not store them either. It
 * tracks the bytes of one segment file.
 */
final class FaultyDisk implements DiskIo {
    /** How many more bytes of batches the disk takes. */
    final AtomicLong freeBytes = new AtomicLong(Long.MAX_VALUE);

    /** How many more writes run out of memory after their first byte. */
    final AtomicInteger writesOutOfMemory = new AtomicInteger();

    volatile boolean syncFails;

    /** Whether a failed sync also drops the bytes from the page cache, as some file systems do. */
    volatile boolean dropsPagesAtOnce;

    private final Set<FileChannel> failedChannels = new HashSet<>();
    private final BitSet dirty = new BitSet();
    private final BitSet onlyInCache = new BitSet();
    private volatile BadRange unreadable;

    private record BadRange(Path file, long start, long end) {}

    @Override
    public synchronized int write(FileChannel channel, ByteBuffer bytes, long offset) throws IOException {
        if (writesOutOfMemory.getAndUpdate(left -> Math.max(0, left - 1)) > 0) {
            channel.write(bytes.slice(0, 1), offset);
            throw new OutOfMemoryError("Cannot reserve direct buffer memory");
        }
        int fitting = (int) Math.min(bytes.remaining(), freeBytes.get());
        if (fitting <= 0) {
            throw new IOException("No space left on device");
        }
        int written = channel.write(bytes.limit(bytes.position() + fitting), offset);
        freeBytes.addAndGet(-written);
        dirty.set((int) offset, (int) offset + written);
        return written;
    }

    @Override
    public synchronized void sync(FileChannel channel) throws IOException {
        if (syncFails) {
            failedChannels.add(channel);
            onlyInCache.or(dirty);
            dirty.clear();
            if (dropsPagesAtOnce) {
                zero(channel, onlyInCache);
            }
            throw new IOException("Input/output error");
        }
        channel.force(false);
        if (!failedChannels.contains(channel)) {
            onlyInCache.andNot(dirty);
        }
        dirty.clear();
    }

    /** Leaves in a segment only what was really synced. */
    synchronized void cutPower(Path segment) throws IOException {
        onlyInCache.or(dirty);
        try (FileChannel channel = FileChannel.open(segment, StandardOpenOption.WRITE)) {
            zero(channel, onlyInCache);
        }
        onlyInCache.clear();
        dirty.clear();
    }

    private static void zero(FileChannel channel, BitSet offsets) throws IOException {
        for (int start = offsets.nextSetBit(0); start >= 0; start = offsets.nextSetBit(offsets.nextClearBit(start))) {
            channel.write(ByteBuffer.allocate(offsets.nextClearBit(start) - start), start);
        }
    }

    /** Makes every read fail that touches a range of a file. It replaces any earlier range. */
    void failReads(Path file, long start, long end) {
        unreadable = new BadRange(file, start, end);
    }

    void stopFailingReads() {
        unreadable = null;
    }

    @Override
    public void read(Path path, RandomAccessFile file, long offset, ByteBuffer target) throws IOException {
        BadRange bad = unreadable;
        if (bad != null && bad.file().equals(path) && offset < bad.end() && offset + target.remaining() > bad.start()) {
            throw new IOException("Input/output error");
        }
        DiskIo.REAL.read(path, file, offset, target);
    }
}
