package io.tocsin.servercore.subscription;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.RpcError;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.rpc.RpcException;
import java.util.Locale;

/**
 * The identities that say why a subscription was refused, suspended or ended, with their tags of RFC 8640 section 7.
 */
public enum ReasonIdentity {
    DSCP_UNAVAILABLE(false, "invalid-value"),
    ENCODING_UNSUPPORTED(false, "invalid-value"),
    FILTER_UNSUPPORTED(false, "invalid-value"),
    INSUFFICIENT_RESOURCES(false, "resource-denied"),
    NO_SUCH_SUBSCRIPTION(false, "invalid-value"),
    REPLAY_UNSUPPORTED(false, "operation-not-supported"),
    FILTER_UNAVAILABLE(false, ""),
    STREAM_UNAVAILABLE(false, ""),
    UNSUPPORTABLE_VOLUME(false, ""),
    CANT_EXCLUDE(true, "operation-not-supported"),
    DATASTORE_NOT_SUBSCRIBABLE(true, "invalid-value"),
    NO_SUCH_SUBSCRIPTION_RESYNC(true, "invalid-value"),
    ON_CHANGE_UNSUPPORTED(true, "operation-not-supported"),
    ON_CHANGE_SYNC_UNSUPPORTED(true, "operation-not-supported"),
    PERIOD_UNSUPPORTED(true, "invalid-value"),
    UPDATE_TOO_BIG(true, "too-big"),
    SYNC_TOO_BIG(true, "too-big"),
    UNCHANGING_SELECTION(true, "operation-failed");

    private final boolean isYangPush;
    private final String tag;

    ReasonIdentity(boolean isYangPush, String tag) {
        this.isYangPush = isYangPush;
        this.tag = tag;
    }

    RpcError error(String message) {
        String module = isYangPush ? "ietf-yang-push" : "ietf-subscribed-notifications";
        return RpcError.of("application", tag, message).withAppTag(module + ":" + identity());
    }

    public RpcException refusal(String message) {
        return new RpcException(error(message));
    }

    /** Writes the {@code reason} leaf of a state notification. */
    void writeTo(XmlWriter xml) {
        xml.start("reason");
        if (isYangPush) {
            xml.declare("yp", Namespaces.YANG_PUSH).text("yp:");
        }
        xml.text(identity()).end();
    }

    private String identity() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
