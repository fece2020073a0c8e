package io.tocsin.store.segment;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.text.Texts;

/**
 * A position in the embedded log. No run writes to a segment of an earlier run, so a position that a crash cut off
 * never comes to mean another event.
 *
 * @param ordinal how many of the segment's events lie before it
 */
public record LogPosition(long segment, int ordinal) implements Comparable<LogPosition> {
    /** The position before the first event that the log ever held. */
    public static final LogPosition ORIGIN = new LogPosition(0, 0);

    public static LogPosition of(Position position) {
        String text = position.text();
        int dash = text.indexOf('-');
        try {
            LogPosition parsed = new LogPosition(
                    Long.parseLong(text, 0, Math.max(dash, 0), 10),
                    Integer.parseInt(text, dash + 1, text.length(), 10));
            if (parsed.ordinal >= 0) {
                return parsed;
            }
        } catch (NumberFormatException e) {
            throw invalidPosition(text);
        }
        throw invalidPosition(text);
    }

    private static RefusedException invalidPosition(String text) {
        return new RefusedException(
                RefusedException.Reason.INVALID_POSITION, Texts.quote(text) + " is not a position of this log");
    }

    public Position toPosition() {
        return new Position(segment + "-" + ordinal);
    }

    public LogPosition withOrdinal(int otherOrdinal) {
        return new LogPosition(segment, otherOrdinal);
    }

    public boolean isBefore(LogPosition other) {
        return compareTo(other) < 0;
    }

    @Override
    public int compareTo(LogPosition other) {
        return segment != other.segment
                ? Long.compare(segment, other.segment)
                : Integer.compare(ordinal, other.ordinal);
    }
}
