package io.tocsin.store.segment;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/** The bytes of the batches that go to the disk in one write. Large events are referred to instead of being copied. */
final class BatchBuffer {
    private final BinaryWriter writer;
    private final List<LargeValue> largeValues = new ArrayList<>();
    private int largeBytes;

    BatchBuffer(int capacity) {
        writer = new BinaryWriter(capacity);
    }

    /** Bytes that belong at {@code offset} of the writer. */
    private record LargeValue(int offset, ByteBuffer bytes) {}

    /** Returns the writer for everything except the XML of events. */
    BinaryWriter writer() {
        return writer;
    }

    void putXml(byte[] xml) {
        if (xml.length < SharedEventLoader.MIN_BYTES) {
            writer.putBytes(xml);
        } else {
            largeValues.add(new LargeValue(writer.putInt(xml.length).size(), ByteBuffer.wrap(xml)));
            largeBytes = Math.addExact(largeBytes, xml.length);
        }
    }

    /** Returns how many bytes the content takes in the file. */
    int size() {
        return writer.size() + largeBytes;
    }

    /** Returns the checksum of all that follows an offset of the writer. */
    int checksumFrom(int offset) {
        if (largeValues.isEmpty()) {
            return BinaryWriter.checksum(writer.from(offset));
        }
        CRC32C crc = new CRC32C();
        piecesFrom(offset).forEach(crc::update);
        return (int) crc.getValue();
    }

    /** Returns all that follows an offset of the writer, in the order of the file. */
    List<ByteBuffer> piecesFrom(int offset) {
        List<ByteBuffer> pieces = new ArrayList<>();
        int next = offset;
        for (LargeValue value : largeValues) {
            if (value.offset() > offset) {
                pieces.add(writer.from(next).limit(value.offset() - next));
                pieces.add(value.bytes().duplicate());
                next = value.offset();
            }
        }
        pieces.add(writer.from(next));
        return pieces;
    }

    void clear() {
        writer.clear();
        largeValues.clear();
        largeBytes = 0;
    }
}
