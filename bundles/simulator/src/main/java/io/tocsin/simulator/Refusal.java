package io.tocsin.simulator;

import io.tocsin.protocol.rpc.RpcError;

/** A request that a device answers with an error. */
final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient RpcError error;

    Refusal(RpcError error) {
        super(error.message());
        this.error = error;
    }

    Refusal(String tag, String message) {
        this(RpcError.of("protocol", tag, message));
    }

    static Refusal badElement(String name, String message) {
        return new Refusal(RpcError.of("protocol", "bad-element", message).withInfo("bad-element", name));
    }

    /** With an identity of RFC 8639 (RFC 8640 section 7). */
    static Refusal because(String tag, String identity, String message) {
        return new Refusal(
                RpcError.of("application", tag, message).withAppTag("ietf-subscribed-notifications:" + identity));
    }

    RpcError error() {
        return error;
    }
}
