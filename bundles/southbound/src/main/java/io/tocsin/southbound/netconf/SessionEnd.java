package io.tocsin.southbound.netconf;

/**
 * Describes why a session has ended.
 *
 * @param reason one printable line for the operator
 */
public record SessionEnd(Kind kind, String reason) {
    /** The kind of ending, which decides what happens next. */
    public enum Kind {
        /** Something went wrong, and the reason says what. Try again after a pause. */
        FAILED,
        /** The device refused the subscription. Try again after a pause, away from other subscriptions. */
        REFUSED,
        /** The channel or the connection went away, and the device gave no reason. Try again after a pause. */
        LOST,
        /** Nothing is wrong, because Tocsin ended the session on purpose. Another may follow at once. */
        DONE
    }

    public static SessionEnd lost(String reason) {
        return new SessionEnd(Kind.LOST, reason);
    }

    public static SessionEnd done(String reason) {
        return new SessionEnd(Kind.DONE, reason);
    }

    public static SessionEnd failed(String reason) {
        return new SessionEnd(Kind.FAILED, reason);
    }
}
