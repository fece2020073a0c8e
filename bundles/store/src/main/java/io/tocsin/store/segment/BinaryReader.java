package io.tocsin.store.segment;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/** Reads what {@link BinaryWriter} wrote. It checks every length and range, since the bytes may be damaged. */
sealed class BinaryReader permits LargeBatchReader {
    private static final int NANOS_PER_SECOND = 1_000_000_000;

    private final ByteBuffer buffer;

    BinaryReader(ByteBuffer buffer) {
        this.buffer = buffer;
    }

    /** Verifies a section that ends with its checksum, and returns the content before the checksum. */
    static ByteBuffer verifyChecksum(ByteBuffer section) throws DamageException {
        int length = section.remaining() - Integer.BYTES;
        if (length < 0 || BinaryWriter.checksum(section.slice(0, length)) != section.getInt(length)) {
            throw new DamageException("a checksum is wrong");
        }
        return section.slice(0, length);
    }

    int getByte() throws DamageException {
        return require(1).get();
    }

    int getInt() throws DamageException {
        return require(Integer.BYTES).getInt();
    }

    /** Reads a count, length or offset, none of which may be negative. */
    int getSize() throws DamageException {
        int size = getInt();
        if (size < 0) {
            throw new DamageException("a size is negative");
        }
        return size;
    }

    long getLong() throws DamageException {
        return require(Long.BYTES).getLong();
    }

    Instant getTime() throws DamageException {
        long seconds = getLong();
        int nanos = getSize();
        if (seconds < Instant.MIN.getEpochSecond()
                || seconds > Instant.MAX.getEpochSecond()
                || nanos >= NANOS_PER_SECOND) {
            throw new DamageException("a time is out of range");
        }
        return Instant.ofEpochSecond(seconds, nanos);
    }

    byte[] getBytes() throws DamageException {
        return getRaw(getSize());
    }

    /** Reads the XML of the event that has the given ordinal in its segment. */
    byte[] getXml(long segment, int ordinal) throws DamageException {
        return getBytes();
    }

    byte[] getRaw(int length) throws DamageException {
        ByteBuffer source = require(length);
        byte[] bytes = new byte[length];
        source.get(bytes);
        return bytes;
    }

    /** Returns the checksum of the bytes that have not been read yet, without consuming them. */
    int checksumOfRemainder() throws DamageException {
        return BinaryWriter.checksum(buffer.duplicate());
    }

    void skip(int length) throws DamageException {
        require(length).position(buffer.position() + length);
    }

    String getText() throws DamageException {
        return new String(getBytes(), StandardCharsets.UTF_8);
    }

    Map<String, String> getTexts() throws DamageException {
        Map<String, String> texts = new HashMap<>();
        for (int remaining = getSize(); remaining > 0; remaining--) {
            texts.put(getText(), getText());
        }
        return texts;
    }

    /** Returns a buffer from which the caller must read exactly this many bytes. */
    ByteBuffer require(int bytes) throws DamageException {
        if (buffer.remaining() < bytes) {
            throw new DamageException("a value is cut short");
        }
        return buffer;
    }
}
