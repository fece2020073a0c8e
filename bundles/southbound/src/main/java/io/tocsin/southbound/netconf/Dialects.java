package io.tocsin.southbound.netconf;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.southbound.settings.Dialect;
import java.util.List;

/** Which dialects to try, in order. A hello is only a hint: devices list what they lack, and omit what they have. */
final class Dialects {
    private static final String IOS_XE_CAPABILITY = "urn:ietf:params:netconf:capability:notification:1.1";

    private Dialects() {}

    static List<Dialect> forStreams(Dialect configured, Hello device) {
        if (configured == Dialect.RFC_8639) {
            return List.of(Dialect.RFC_8639);
        }
        if (configured != Dialect.AUTO) {
            return List.of(Dialect.RFC_5277, Dialect.DRAFT);
        }
        return !device.has(Hello.NOTIFICATION) && device.has(Namespaces.SUBSCRIBED_NOTIFICATIONS)
                ? List.of(Dialect.RFC_8639, Dialect.RFC_5277)
                : List.of(Dialect.RFC_5277, Dialect.RFC_8639, Dialect.DRAFT);
    }

    static List<Dialect> forPush(Dialect configured, Hello device) {
        if (configured == Dialect.RFC_8639 || configured == Dialect.IOS_XE) {
            return List.of(configured);
        }
        boolean cisco = device.has(Namespaces.EVENT_NOTIFICATIONS) || device.has(IOS_XE_CAPABILITY);
        return cisco ? List.of(Dialect.IOS_XE, Dialect.RFC_8639) : List.of(Dialect.RFC_8639, Dialect.IOS_XE);
    }
}
