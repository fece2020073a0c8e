package io.tocsin.internal.request;

/** Says why a request to a device has failed. The message is one printable line for the operator. */
public final class DeviceRequestException extends Exception {
    private static final long serialVersionUID = 1L;

    /** How far the request came. */
    public enum Kind {
        /** It was not sent, because no session could be had. It may work later. */
        NOT_SENT,
        /** The device hung up, did not answer in time, or sent a reply that cannot be read or is too large. */
        UNANSWERED,
        /** The device answered with an {@code <rpc-error>}. */
        REFUSED
    }

    private final Kind kind;

    public DeviceRequestException(Kind kind, String message) {
        super(message);
        this.kind = kind;
    }

    public Kind kind() {
        return kind;
    }
}
