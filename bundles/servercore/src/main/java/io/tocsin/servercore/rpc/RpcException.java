package io.tocsin.servercore.rpc;

import io.tocsin.api.RefusedException;
import io.tocsin.protocol.rpc.RpcError;

/** A request that is answered with an {@code <rpc-error>}, and has changed nothing. */
public final class RpcException extends Exception {
    private static final long serialVersionUID = 1L;

    private final transient RpcError error;

    public RpcException(RpcError error) {
        super(error.message(), null, false, false);
        this.error = error;
    }

    /** Returns an error of type {@code protocol} that has no {@code error-info}. */
    public static RpcException protocol(String tag, String message) {
        return new RpcException(RpcError.of("protocol", tag, message));
    }

    /** Returns an error of type {@code application} that has no {@code error-info}. */
    public static RpcException application(String tag, String message) {
        return new RpcException(RpcError.of("application", tag, message));
    }

    /** Returns an error of type {@code protocol} whose {@code error-info} names the element at fault. */
    public static RpcException element(String tag, String element, String message) {
        return new RpcException(RpcError.of("protocol", tag, message).withInfo("bad-element", element));
    }

    /** Returns the error of RFC 6241 appendix A that best describes a refusal. */
    public static RpcException of(RefusedException refusal) {
        String message = String.valueOf(refusal.getMessage());
        return switch (refusal.reason()) {
            case UNAVAILABLE -> application("resource-denied", message);
            case REPLAY_UNSUPPORTED -> protocol("operation-failed", message);
            default -> application("invalid-value", message);
        };
    }

    public RpcError error() {
        return error;
    }
}
