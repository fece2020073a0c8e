package io.tocsin.api;

/** Signals that Tocsin refused a request and changed nothing. The message names the cause and is meant for people. */
public final class RefusedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** The kinds of refusal. Later releases may add reasons. */
    public enum Reason {
        /** The stream does not exist, or the user may not see it. */
        NO_SUCH_STREAM,
        /** Stored events were asked of a stream that has no replay. */
        REPLAY_UNSUPPORTED,
        /** The filter does not compile, or is over a limit. */
        INVALID_FILTER,
        /** The start or stop time makes no sense. */
        INVALID_TIME,
        /** The position is not one of this log. */
        INVALID_POSITION,
        /** The XML is not an acceptable event. */
        INVALID_EVENT,
        /** The name of a stream, source, filter or durable consumer is not allowed. */
        INVALID_NAME,
        /** The name is in use. */
        NAME_TAKEN,
        /** Tocsin is stopping, or cannot take more now. */
        UNAVAILABLE,
        /** A key of a device is unknown, missing or wrong. */
        INVALID_DEVICE
    }

    private final Reason reason;

    /** Creates an exception with a reason for programs and a message for people. */
    public RefusedException(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    /** Returns the kind of refusal, for programs to act on. */
    public Reason reason() {
        return reason;
    }
}
