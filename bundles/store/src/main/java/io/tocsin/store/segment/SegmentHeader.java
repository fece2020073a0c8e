package io.tocsin.store.segment;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;

/**
 * The first bytes of a segment. They hold all that must be known about earlier segments, so retention only has to
 * delete files, which also works on a full disk.
 *
 * @param created when the log was created
 * @param previousEnd the position after the last event before this segment
 * @param previousTime when that event was written; without one, {@code created}
 */
public record SegmentHeader(Instant created, LogPosition previousEnd, Instant previousTime) {
    static final int BYTES = 48;
    static final int VERSION = 1;

    private static final byte[] MAGIC = "TOCSINL".getBytes(StandardCharsets.US_ASCII);

    static SegmentHeader first(Instant created) {
        return new SegmentHeader(created, LogPosition.ORIGIN, created);
    }

    /** Reads a header. Returns empty if it is damaged, and fails if it is of a later format. */
    static Optional<SegmentHeader> read(LogDirectory directory, long id) throws IOException {
        Path file = directory.file(id, LogSegment.SUFFIX);
        try (FileWindow window = directory.open(file)) {
            ByteBuffer start = window.read(0, MAGIC.length + 1);
            int version = Byte.toUnsignedInt(start.get(MAGIC.length));
            if (start.limit(MAGIC.length).equals(ByteBuffer.wrap(MAGIC)) && version > VERSION) {
                throw new IOException(file + " has format " + version + ", and this release of Tocsin reads format "
                        + VERSION + "; the log is left as it is");
            }
            BinaryReader in = new BinaryReader(BinaryReader.verifyChecksum(window.read(0, BYTES)));
            in.skip(MAGIC.length + 1);
            SegmentHeader header =
                    new SegmentHeader(in.getTime(), new LogPosition(in.getLong(), in.getSize()), in.getTime());
            long previous = header.previousEnd().segment();
            return previous >= 0 && previous < id ? Optional.of(header) : Optional.empty();
        } catch (DamageException e) {
            return Optional.empty();
        }
    }

    void write(BinaryWriter out) {
        out.putRaw(MAGIC).putByte(VERSION).putTime(created);
        out.putLong(previousEnd.segment()).putInt(previousEnd.ordinal()).putTime(previousTime);
        out.putChecksum(0);
    }
}
