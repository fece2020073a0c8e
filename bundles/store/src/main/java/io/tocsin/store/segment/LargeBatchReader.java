package io.tocsin.store.segment;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** Reads the body of a large batch piece by piece, so that the only large allocations are the events that are wanted. */
final class LargeBatchReader extends BinaryReader {
    private final FileWindow file;
    private final SharedEventLoader largeEvents;
    private final int end;
    private int offset;

    LargeBatchReader(FileWindow file, int offset, int end, SharedEventLoader largeEvents) {
        super(ByteBuffer.allocate(0));
        this.file = file;
        this.offset = offset;
        this.end = end;
        this.largeEvents = largeEvents;
    }

    @Override
    int checksumOfRemainder() throws DamageException {
        CRC32C crc = new CRC32C();
        for (int next = offset; next < end; next += Math.min(FileWindow.CHUNK_BYTES, end - next)) {
            crc.update(file.read(next, Math.min(FileWindow.CHUNK_BYTES, end - next)));
        }
        return (int) crc.getValue();
    }

    @Override
    byte[] getXml(long segment, int ordinal) throws DamageException {
        int length = getSize();
        if (length < SharedEventLoader.MIN_BYTES) {
            return getRaw(length);
        }
        int start = advance(length);
        return largeEvents.get(new LogPosition(segment, ordinal), () -> {
            int failures = file.readFailures();
            byte[] xml = file.readArray(start, length);
            checkNoFailureSince(failures);
            return xml;
        });
    }

    @Override
    void skip(int length) throws DamageException {
        advance(length);
    }

    @Override
    ByteBuffer require(int bytes) throws DamageException {
        int failures = file.readFailures();
        ByteBuffer value = file.read(advance(bytes), bytes, end);
        checkNoFailureSince(failures);
        return value;
    }

    /** The checksum was verified in an earlier pass, so it cannot catch a page that has become unreadable since. */
    private void checkNoFailureSince(int failures) throws DamageException {
        if (file.readFailures() != failures) {
            throw new DamageException("it cannot be read");
        }
    }

    /** Moves past a value and returns where it starts. */
    private int advance(int bytes) throws DamageException {
        if (bytes > end - offset) {
            throw new DamageException("a value is cut short");
        }
        offset += bytes;
        return offset - bytes;
    }
}
