package io.tocsin.southbound.netconf;

/**
 * Why a session is over.
 *
 * @param reason one printable line for the operator
 */
public record Ending(Kind kind, String reason) {
    /** What to do about it. */
    public enum Kind {
        /** Try again after a pause. */
        FAILED,
        /** The same, but the device may be refusing because the connection carries another subscription. */
        CROWDED,
        /** Nothing is wrong: the session has done its work. Another may follow at once. */
        DONE
    }

    public static Ending failed(String reason) {
        return new Ending(Kind.FAILED, reason);
    }
}
