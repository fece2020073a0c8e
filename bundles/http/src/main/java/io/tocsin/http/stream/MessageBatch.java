package io.tocsin.http.stream;

import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Collects small messages for one write, and counts its array in the shared memory. It is not thread-safe. */
final class MessageBatch extends OutputStream implements OutputPart {
    private final StreamMemory memory;
    private byte[] bytes;
    private int size;
    private int taken;

    MessageBatch(StreamMemory memory, int capacity) {
        this.memory = memory;
        bytes = new byte[capacity];
        memory.add(capacity);
    }

    @Override
    public void write(int value) {
        makeRoom(1);
        bytes[size++] = (byte) value;
    }

    @Override
    public void write(byte[] source, int offset, int length) {
        makeRoom(length);
        System.arraycopy(source, offset, bytes, size, length);
        size += length;
    }

    /** Drops a message that could not be finished. */
    void truncate(long earlierSize) {
        size = (int) earlierSize;
    }

    @Override
    public ByteBuffer nextPiece() {
        ByteBuffer piece = ByteBuffer.wrap(bytes, taken, Math.min(MAX_PIECE_SIZE, size - taken));
        taken += piece.remaining();
        return piece;
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public void release() {
        memory.remove(bytes.length);
    }

    private void makeRoom(int length) {
        int before = bytes.length;
        if (before - size < length) {
            bytes = Arrays.copyOf(bytes, Math.max(size + length, before + before / 2));
            memory.add(bytes.length - before);
        }
    }
}
