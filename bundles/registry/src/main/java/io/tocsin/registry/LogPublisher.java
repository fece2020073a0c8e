package io.tocsin.registry;

import io.tocsin.api.EventPublisher;
import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.config.UnitParser;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.event.MessageReader;
import io.tocsin.protocol.event.NetconfMessage;
import io.tocsin.protocol.event.Notifications;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlText;
import io.tocsin.registry.delivery.DeliveryEngine;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Checks the events that bundles and operators publish, and appends them. */
final class LogPublisher implements EventPublisher {
    /** Larger bare content is wrapped as it is, since a tree of it would take many times its size. */
    private static final int MAX_TREE_SIZE = 1 << 20;

    private final EventLog log;
    private final StreamCatalog catalog;
    private final DeliveryEngine delivery;
    private final Clock clock;
    private final Supplier<RegistryLimits> limits;

    LogPublisher(
            EventLog log,
            StreamCatalog catalog,
            DeliveryEngine delivery,
            Clock clock,
            Supplier<RegistryLimits> limits) {
        this.log = log;
        this.catalog = catalog;
        this.delivery = delivery;
        this.clock = clock;
        this.limits = limits;
    }

    @Override
    public CompletableFuture<Position> publish(String source, String xml) {
        NameRules.check("a source", source);
        Instant now = clock.instant();
        NetconfMessage.Notification event = read(xml, now);
        String type = Texts.quote(event.type().getLocalPart());
        if (event.isControl()) {
            throw refusal(type + " steers subscriptions, and only a NETCONF server may send it");
        }
        if (event.isPushUpdate() && !catalog.hasDevice(source)) {
            throw refusal(type + " goes to the telemetry of a device, and there is no device " + Texts.quote(source));
        }
        catalog.knownSources().addPublisher(source);
        // What the caller chains to the result must not run on the log's own thread.
        return delivery.handOver(log.append(source, List.of(event.toEntry(now, ""))));
    }

    private NetconfMessage.Notification read(String xml, Instant now) {
        RegistryLimits limit = limits.get();
        XmlText text = XmlText.of(xml);
        if (text.repaired()) {
            throw refusal("it has a character that XML does not allow, such as a control character");
        }
        byte[] bytes = text.utf8();
        if (bytes.length > limit.messageSize()) {
            throw refusal("it is larger than the limit message.size of " + UnitParser.formatSize(limit.messageSize()));
        }
        MessageReader reader = new MessageReader(limit.messageDepth());
        NetconfMessage message = reader.read(bytes, now);
        if (message instanceof NetconfMessage.Other content) {
            message = reader.read(wrap(content, now, limit), now);
        }
        if (message instanceof NetconfMessage.Malformed malformed) {
            throw refusal(malformed.reason());
        }
        return (NetconfMessage.Notification) message;
    }

    private static byte[] wrap(NetconfMessage.Other content, Instant now, RegistryLimits limit) {
        try {
            if (content.xml().length > MAX_TREE_SIZE) {
                return Notifications.wrap(now, content.xml());
            }
            return Notifications.start(now)
                    .element(Xml.parse(content.xml(), limit.messageDepth()))
                    .toBytes();
        } catch (XmlException e) {
            throw refusal(e.getMessage());
        }
    }

    private static RefusedException refusal(String why) {
        return new RefusedException(RefusedException.Reason.INVALID_EVENT, "the event is refused: " + why);
    }
}
