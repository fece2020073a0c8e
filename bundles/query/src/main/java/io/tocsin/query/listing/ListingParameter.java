package io.tocsin.query.listing;

/**
 * One way to narrow a listing.
 *
 * @param name in lower case and without dashes in front
 */
public record ListingParameter(Kind kind, String name, String description) {
    /** How the parameter is typed in the shell. */
    public enum Kind {
        /** {@code --name}, with no value. */
        FLAG,
        /** {@code --name VALUE}, which may be repeated. */
        OPTION,
        /** A bare word, which may be left out. */
        ARGUMENT
    }
}
