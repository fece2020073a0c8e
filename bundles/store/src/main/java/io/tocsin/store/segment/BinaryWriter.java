package io.tocsin.store.segment;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Map;
import java.util.zip.CRC32C;

/** A growing buffer that encodes the values of which the log's files consist. {@link BinaryReader} decodes them. */
final class BinaryWriter {
    private ByteBuffer buffer;

    BinaryWriter(int capacity) {
        buffer = ByteBuffer.allocate(capacity);
    }

    static int checksum(ByteBuffer bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return (int) crc.getValue();
    }

    int size() {
        return buffer.position();
    }

    void clear() {
        buffer.clear();
    }

    /** Returns a view of the bytes from an offset on. Writing to the view changes this buffer. */
    ByteBuffer from(int offset) {
        return buffer.slice(offset, size() - offset);
    }

    BinaryWriter putByte(int value) {
        ensureRoom(1).put((byte) value);
        return this;
    }

    BinaryWriter putInt(int value) {
        ensureRoom(Integer.BYTES).putInt(value);
        return this;
    }

    BinaryWriter putLong(long value) {
        ensureRoom(Long.BYTES).putLong(value);
        return this;
    }

    BinaryWriter putTime(Instant time) {
        return putLong(time.getEpochSecond()).putInt(time.getNano());
    }

    BinaryWriter putRaw(byte[] bytes) {
        ensureRoom(bytes.length).put(bytes);
        return this;
    }

    BinaryWriter putBytes(byte[] bytes) {
        return putInt(bytes.length).putRaw(bytes);
    }

    BinaryWriter putText(String text) {
        return putBytes(text.getBytes(StandardCharsets.UTF_8));
    }

    BinaryWriter putTexts(Map<String, String> texts) {
        putInt(texts.size());
        texts.forEach((key, value) -> putText(key).putText(value));
        return this;
    }

    /** Ends a section that began at {@code start} with its checksum. */
    BinaryWriter putChecksum(int start) {
        return putInt(checksum(from(start)));
    }

    /** Grows the buffer now, so that writing this many bytes allocates nothing. */
    void reserve(int bytes) {
        ensureRoom(bytes);
    }

    private ByteBuffer ensureRoom(int bytes) {
        if (buffer.remaining() < bytes) {
            int needed = Math.addExact(size(), bytes);
            buffer = ByteBuffer.allocate(Math.max(needed, needed + needed / 4)).put(buffer.flip());
        }
        return buffer;
    }
}
