package io.tocsin.southbound.netconf;

import io.tocsin.api.Filter;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlText;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.southbound.settings.PushSettings;
import io.tocsin.southbound.settings.SubscriptionDialect;
import java.time.Instant;
import java.util.Optional;

/** Writes the operations that ask for a subscription, with their children in the order of their schemas. */
final class SubscriptionRequests {
    private SubscriptionRequests() {}

    static void subscribe(
            XmlWriter rpc,
            SubscriptionDialect dialect,
            String stream,
            Optional<Filter> filter,
            Optional<Instant> start) {
        if (dialect == SubscriptionDialect.RFC_8639) {
            rpc.start(Namespaces.SUBSCRIBED_NOTIFICATIONS, "establish-subscription");
            filter.ifPresent(given -> filter(rpc, Namespaces.SUBSCRIBED_NOTIFICATIONS, "stream-", given));
            rpc.leaf("stream", stream);
            start.ifPresent(time -> rpc.leaf("replay-start-time", Rfc3339.format(time)));
        } else {
            String namespace =
                    dialect == SubscriptionDialect.DRAFT ? Namespaces.DRAFT_NOTIFICATION : Namespaces.NOTIFICATION;
            rpc.start(namespace, "create-subscription").leaf("stream", stream);
            filter.ifPresent(given -> rfc5277Filter(rpc, namespace, given));
            start.ifPresent(time -> rpc.leaf("startTime", Rfc3339.format(time)));
        }
    }

    static void push(XmlWriter rpc, SubscriptionDialect dialect, PushSettings push) {
        if (dialect == SubscriptionDialect.IOS_XE) {
            iosXePush(rpc, push);
            return;
        }
        rpc.start(Namespaces.SUBSCRIBED_NOTIFICATIONS, "establish-subscription")
                .start(Namespaces.YANG_PUSH, "datastore")
                .declare("ds", Namespaces.DATASTORES)
                .text("ds:" + push.datastore())
                .end();
        push.filter().ifPresent(given -> filter(rpc, Namespaces.YANG_PUSH, "datastore-", given));
        if (push.period().isPresent()) {
            rpc.start(Namespaces.YANG_PUSH, "periodic")
                    .leaf("period", push.period().get());
        } else {
            rpc.start(Namespaces.YANG_PUSH, "on-change").leaf("dampening-period", push.dampening());
        }
    }

    private static void iosXePush(XmlWriter rpc, PushSettings push) {
        rpc.start(Namespaces.EVENT_NOTIFICATIONS, "establish-subscription")
                .declare("yp", Namespaces.YANG_PUSH)
                .leaf("stream", "yp:yang-push");
        push.filter().ifPresent(given -> filter(rpc, Namespaces.YANG_PUSH, "", given));
        rpc.leaf(
                push.period().isPresent() ? "yp:period" : "yp:dampening-period",
                push.period().orElse(push.dampening()));
    }

    private static void filter(XmlWriter rpc, String namespace, String namePrefix, Filter filter) {
        if (filter instanceof Filter.XPath xpath) {
            rpc.start(namespace, namePrefix + "xpath-filter");
            xpath.namespaces().forEach(rpc::declare);
            rpc.text(xpath.expression()).end();
        } else if (filter instanceof Filter.Subtree subtree) {
            content(rpc.start("tocsin", namespace, namePrefix + "subtree-filter"), subtree);
        }
    }

    private static void rfc5277Filter(XmlWriter rpc, String namespace, Filter filter) {
        if (filter instanceof Filter.XPath xpath) {
            rpc.start("filter").attribute("type", "xpath").attribute("select", xpath.expression());
            xpath.namespaces().forEach(rpc::declare);
            rpc.end();
        } else if (filter instanceof Filter.Subtree subtree) {
            content(rpc.start("tocsin", namespace, "filter").attribute("type", "subtree"), subtree);
        }
    }

    /**
     * Writes a subtree filter. An element in no namespace matches any namespace (RFC 6241 section 6.2.1), so it must
     * not inherit that of the operation.
     */
    private static void content(XmlWriter filter, Filter.Subtree subtree) {
        filter.declare("", "").raw(XmlText.of(subtree.xml()).text()).end();
    }
}
