package io.tocsin.store.segment;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.text.Texts;

/**
 * A position of the embedded log. No run writes to a segment of an earlier one, so a place that a crash cut off never
 * comes to mean another event.
 *
 * @param ordinal how many of the segment's events lie before it
 */
public record Place(long segment, int ordinal) implements Comparable<Place> {
    /** Before the first event that a log ever held. */
    public static final Place ORIGIN = new Place(0, 0);

    public static Place of(Position position) {
        String text = position.text();
        int dash = text.indexOf('-');
        try {
            Place place = new Place(
                    Long.parseLong(text, 0, Math.max(dash, 0), 10),
                    Integer.parseInt(text, dash + 1, text.length(), 10));
            if (place.ordinal >= 0) {
                return place;
            }
        } catch (NumberFormatException e) {
            throw notAPlace(text);
        }
        throw notAPlace(text);
    }

    private static RefusedException notAPlace(String text) {
        return new RefusedException(
                RefusedException.Reason.INVALID_POSITION, Texts.quote(text) + " is not a position of this log");
    }

    public Position position() {
        return new Position(segment + "-" + ordinal);
    }

    public Place at(int otherOrdinal) {
        return new Place(segment, otherOrdinal);
    }

    public boolean isBefore(Place other) {
        return compareTo(other) < 0;
    }

    @Override
    public int compareTo(Place other) {
        return segment != other.segment
                ? Long.compare(segment, other.segment)
                : Integer.compare(ordinal, other.ordinal);
    }
}
