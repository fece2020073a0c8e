package io.tocsin.southbound.netconf;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.southbound.settings.SubscriptionDialect;
import java.util.List;

/**
 * Decides which dialects to try, and in which order. A hello is only a hint, because devices list what they lack and
 * omit what they have.
 */
final class DialectOrder {
    private static final String IOS_XE_CAPABILITY = "urn:ietf:params:netconf:capability:notification:1.1";

    private DialectOrder() {}

    static List<SubscriptionDialect> forStreams(SubscriptionDialect configured, Hello device) {
        if (configured == SubscriptionDialect.RFC_8639) {
            return List.of(SubscriptionDialect.RFC_8639);
        }
        if (configured != SubscriptionDialect.AUTO) {
            return List.of(SubscriptionDialect.RFC_5277, SubscriptionDialect.DRAFT);
        }
        return !device.has(Hello.NOTIFICATION) && device.has(Namespaces.SUBSCRIBED_NOTIFICATIONS)
                ? List.of(SubscriptionDialect.RFC_8639, SubscriptionDialect.RFC_5277)
                : List.of(SubscriptionDialect.RFC_5277, SubscriptionDialect.RFC_8639, SubscriptionDialect.DRAFT);
    }

    static List<SubscriptionDialect> forPush(SubscriptionDialect configured, Hello device) {
        if (configured == SubscriptionDialect.RFC_8639 || configured == SubscriptionDialect.IOS_XE) {
            return List.of(configured);
        }
        boolean cisco = device.has(Namespaces.EVENT_NOTIFICATIONS) || device.has(IOS_XE_CAPABILITY);
        return cisco
                ? List.of(SubscriptionDialect.IOS_XE, SubscriptionDialect.RFC_8639)
                : List.of(SubscriptionDialect.RFC_8639, SubscriptionDialect.IOS_XE);
    }
}
