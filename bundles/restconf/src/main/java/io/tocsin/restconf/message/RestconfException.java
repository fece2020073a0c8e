package io.tocsin.restconf.message;

import io.tocsin.api.RefusedException;
import io.tocsin.http.api.HttpException;
import io.tocsin.protocol.rpc.RpcError;
import io.tocsin.servercore.rpc.RpcException;

/** A refusal with the error of RFC 8040 section 7 that describes it. */
public final class RestconfException extends HttpException {
    private static final long serialVersionUID = 1L;

    private final transient RpcError error;

    private RestconfException(int status, RpcError error) {
        super(status, error.message());
        this.error = error;
    }

    /** Creates an error of type {@code protocol}. */
    public RestconfException(int status, String tag, String message) {
        this(status, RpcError.of("protocol", tag, message));
    }

    /** Returns the error for a wrong path, parameter or value. */
    public static RestconfException invalid(String message) {
        return new RestconfException(400, "invalid-value", message);
    }

    /** Returns the error for what does not exist, or is hidden from the user. */
    public static RestconfException notFound(String message) {
        return new RestconfException(404, "invalid-value", message);
    }

    /** Gives an operation's error the status of RFC 8650 section 3.3, or else that of RFC 8040 section 7. */
    public static RestconfException of(RpcException refusal) {
        RpcError error = refusal.error();
        int status = switch (error.tag()) {
            case "invalid-value" -> error.appTag().contains(":no-such-subscription") ? 404 : 400;
            case "access-denied" -> 403;
            case "in-use", "resource-denied" -> 409;
            case "operation-failed" -> 500;
            case "operation-not-supported" -> 501;
            default -> 400;
        };
        return new RestconfException(status, error);
    }

    /** Describes why the registry refused a stream or a query. */
    public static RestconfException of(RefusedException refusal) {
        String message = String.valueOf(refusal.getMessage());
        return switch (refusal.reason()) {
            case NO_SUCH_STREAM -> notFound(message);
            case UNAVAILABLE -> of(RpcException.of(refusal));
            default -> invalid(message);
        };
    }

    RpcError error() {
        return error;
    }
}
