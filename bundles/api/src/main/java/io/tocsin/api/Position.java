package io.tocsin.api;

/**
 * A point in the log, between two events. It is opaque: you may store its text, but must not parse it or order by it.
 *
 * @param text the form in which a position is stored and shown; it stays valid across restarts
 */
public record Position(String text) {
    public Position {
        if (text.isBlank()) {
            throw new IllegalArgumentException("a position cannot be blank");
        }
    }

    @Override
    public String toString() {
        return text;
    }
}
