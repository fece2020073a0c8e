package io.tocsin.api;

/**
 * A place in the log, between two events. It is opaque: keep its text, and do not parse or compare it.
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
