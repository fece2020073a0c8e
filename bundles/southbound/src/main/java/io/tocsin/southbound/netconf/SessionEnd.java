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
        /** The same, but the device may be refusing because the connection carries another subscription. */
        CROWDED,
        /** Nothing is wrong: the session has done its work. Another may follow at once. */
        DONE
    }

    public static SessionEnd failed(String reason) {
        return new SessionEnd(Kind.FAILED, reason);
    }
}
