package io.tocsin.simulator;

import io.tocsin.protocol.rpc.RpcError;

/** Thrown to make a device answer a request with an {@code <rpc-error>}. */
final class RpcRefusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient RpcError error;

    RpcRefusal(RpcError error) {
        super(error.message());
        this.error = error;
    }

    RpcRefusal(String tag, String message) {
        this(RpcError.of("protocol", tag, message));
    }

    static RpcRefusal badElement(String name, String message) {
        return new RpcRefusal(RpcError.of("protocol", "bad-element", message).withInfo("bad-element", name));
    }

    /** Returns a refusal whose application tag is an error identity of RFC 8639 (RFC 8640 section 7). */
    static RpcRefusal withIdentity(String tag, String identity, String message) {
        return new RpcRefusal(
                RpcError.of("application", tag, message).withAppTag("ietf-subscribed-notifications:" + identity));
    }

    RpcError error() {
        return error;
    }
}
