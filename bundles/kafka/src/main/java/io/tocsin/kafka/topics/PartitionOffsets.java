package io.tocsin.kafka.topics;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.text.Texts;
import java.util.Arrays;

/**
 * The decoded form of a position in a cluster's log: the next offset to read in each partition. Nobody may write to the
 * array.
 *
 * @param logId which log it belongs to
 * @param written about when the event before it was written, in milliseconds; it only dates a gap
 */
@SuppressWarnings("ArrayRecordComponent")
public record PartitionOffsets(String logId, long written, long[] offsets) {
    private static final int RADIX = Character.MAX_RADIX;

    /** Decodes a text that {@link #position} made. It refuses a position that belongs to another log than this one. */
    public PartitionOffsets parse(Position position) {
        String[] parts = position.text().split("\\.", -1);
        if (parts.length == offsets.length + 2 && parts[0].equals("k" + logId)) {
            try {
                long[] read = new long[offsets.length];
                Arrays.setAll(read, partition -> number(parts[partition + 2]));
                return new PartitionOffsets(logId, number(parts[1]), read);
            } catch (NumberFormatException e) {
                throw refusal(position);
            }
        }
        throw refusal(position);
    }

    /** Whether a text claims to be a position of this log. */
    public boolean isOfSameLog(String text) {
        return text.startsWith("k" + logId + ".");
    }

    private static long number(String text) {
        long number = Long.parseLong(text, RADIX);
        if (number < 0) {
            throw new NumberFormatException(text);
        }
        return number;
    }

    private static RefusedException refusal(Position position) {
        return new RefusedException(
                RefusedException.Reason.INVALID_POSITION,
                Texts.quote(position.text()) + " is not a position of this cluster's log");
    }

    public Position position() {
        StringBuilder text = new StringBuilder("k").append(logId).append('.').append(Long.toString(written, RADIX));
        for (long offset : offsets) {
            text.append('.').append(Long.toString(offset, RADIX));
        }
        return new Position(text.toString());
    }

    /** Returns another position in the same log. */
    public PartitionOffsets at(long time, long[] others) {
        return new PartitionOffsets(logId, Math.max(0, time), others.clone());
    }

    public PartitionOffsets with(int partition, long offset) {
        PartitionOffsets moved = at(written, offsets);
        moved.offsets[partition] = offset;
        return moved;
    }
}
