package io.tocsin.store.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** The call by which batches reach a file: where a test can let the disk run full in the middle of a write. */
public interface FileAppender {
    FileAppender REAL = FileChannel::write;

    /** As {@link FileChannel#write(ByteBuffer, long)}. */
    int write(FileChannel file, ByteBuffer bytes, long offset) throws IOException;
}
