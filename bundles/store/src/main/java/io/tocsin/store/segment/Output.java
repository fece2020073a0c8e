package io.tocsin.store.segment;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Map;
import java.util.zip.CRC32C;

/** A buffer that grows, and writes the values that the files are made of. {@link Input} reads them. */
final class Output {
    private ByteBuffer buffer;

    Output(int capacity) {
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

    /** What was written from an offset on. Writing to the result changes it here too. */
    ByteBuffer from(int offset) {
        return buffer.slice(offset, size() - offset);
    }

    Output putByte(int value) {
        room(1).put((byte) value);
        return this;
    }

    Output putInt(int value) {
        room(Integer.BYTES).putInt(value);
        return this;
    }

    Output putLong(long value) {
        room(Long.BYTES).putLong(value);
        return this;
    }

    Output putTime(Instant time) {
        return putLong(time.getEpochSecond()).putInt(time.getNano());
    }

    Output putRaw(byte[] bytes) {
        room(bytes.length).put(bytes);
        return this;
    }

    Output putBytes(byte[] bytes) {
        return putInt(bytes.length).putRaw(bytes);
    }

    Output putText(String text) {
        return putBytes(text.getBytes(StandardCharsets.UTF_8));
    }

    Output putTexts(Map<String, String> texts) {
        putInt(texts.size());
        texts.forEach((key, value) -> putText(key).putText(value));
        return this;
    }

    /** Ends a section that began at {@code start} with its checksum. */
    Output seal(int start) {
        return putInt(checksum(from(start)));
    }

    private ByteBuffer room(int bytes) {
        if (buffer.remaining() < bytes) {
            int needed = Math.addExact(size(), bytes);
            buffer = ByteBuffer.allocate(Math.max(needed, needed + needed / 4)).put(buffer.flip());
        }
        return buffer;
    }
}
