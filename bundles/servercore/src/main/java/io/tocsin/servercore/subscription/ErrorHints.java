package io.tocsin.servercore.subscription;

import io.tocsin.api.RefusedException;
import io.tocsin.config.UnitParser;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.rpc.RpcException;

/**
 * Builds the refusals that carry hints. Where those go depends on the request (RFC 8640 section 7).
 *
 * @param operation the name of the request
 */
record ErrorHints(String operation, boolean datastore) {
    static final String RESYNC = "resync-subscription";

    private static final int KILOBYTE = 1024;

    RpcException filter(String message) {
        return refusal(ReasonIdentity.FILTER_UNSUPPORTED, message, container().leaf("filter-failure-hint", message));
    }

    RpcException period(long asked, long shortest) {
        return refusal(
                ReasonIdentity.PERIOD_UNSUPPORTED,
                "a period of " + asked + " centiseconds is below " + shortest + ", the limit push.period.min",
                container().leaf("period-hint", shortest));
    }

    RpcException size(ReasonIdentity reason, int bytes, int limit) {
        XmlWriter hints = container();
        if (operation.equals(RESYNC)) {
            reason.writeTo(hints);
        }
        return refusal(
                reason,
                "the update would have " + bytes + " bytes, over the limit push.size of "
                        + UnitParser.formatSize(limit),
                hints.leaf("kilobytes-estimate", bytes / KILOBYTE + 1).leaf("kilobytes-limit", limit / KILOBYTE));
    }

    RpcException of(RefusedException refused) {
        String message = String.valueOf(refused.getMessage());
        return switch (refused.reason()) {
            case INVALID_FILTER -> filter(message);
            case REPLAY_UNSUPPORTED -> ReasonIdentity.REPLAY_UNSUPPORTED.refusal(message);
            case UNAVAILABLE -> ReasonIdentity.INSUFFICIENT_RESOURCES.refusal(message);
            default -> RpcException.of(refused);
        };
    }

    private XmlWriter container() {
        if (operation.equals(RESYNC)) {
            return new XmlWriter().start(Namespaces.YANG_PUSH, RESYNC + "-error");
        }
        return datastore
                ? new XmlWriter().start(Namespaces.YANG_PUSH, operation + "-datastore-error-info")
                : new XmlWriter().start(Namespaces.SUBSCRIBED_NOTIFICATIONS, operation + "-stream-error-info");
    }

    private static RpcException refusal(ReasonIdentity reason, String message, XmlWriter hints) {
        return new RpcException(reason.error(message).withInfo(hints));
    }
}
