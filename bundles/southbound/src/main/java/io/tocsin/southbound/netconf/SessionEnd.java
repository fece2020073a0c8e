package io.tocsin.southbound.netconf;

/**
 * Why a session is over.
 *
 * @param reason one printable line for the operator
 */
public record SessionEnd(Kind kind, String reason) {
    /** What to do about it. */
    public enum Kind {
        /** Try again after a pause. */
        FAILED,
        /** The device refused the subscription. Try again after a pause, away from other subscriptions. */
        REFUSED,
        /** The channel or the connection went away, and the device gave no reason. Try again after a pause. */
        LOST,
        /** Nothing is wrong: the session has done its work. Another may follow at once. */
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
