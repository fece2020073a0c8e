package io.tocsin.query;

/** Says why a question cannot be answered. The message is written for the user who asked. */
public final class QueryException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** The kinds of cause. */
    public enum Reason {
        /** The user may not ask this. */
        FORBIDDEN,
        /** A part of Tocsin that is needed is not running. */
        UNAVAILABLE,
        /** An argument is wrong. */
        INVALID
    }

    private final Reason reason;

    public QueryException(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
