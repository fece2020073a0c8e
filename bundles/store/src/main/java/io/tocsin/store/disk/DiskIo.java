package io.tocsin.store.disk;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** The calls that move the log's bytes to and from the disk. Tests override them to make the disk fail. */
public interface DiskIo {
    DiskIo REAL = new DiskIo() {};

    /** Works like {@link FileChannel#write(ByteBuffer, long)}. */
    default int write(FileChannel channel, ByteBuffer bytes, long offset) throws IOException {
        return channel.write(bytes, offset);
    }

    /** Waits until everything written to the file is on the disk. */
    default void sync(FileChannel channel) throws IOException {
        channel.force(false);
    }

    /** Fills the remainder of a heap buffer from {@code file}, which is the open form of {@code path}. */
    default void read(Path path, RandomAccessFile file, long offset, ByteBuffer target) throws IOException {
        file.seek(offset);
        file.readFully(target.array(), target.arrayOffset() + target.position(), target.remaining());
    }
}
