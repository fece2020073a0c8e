package io.tocsin.southbound.netconf;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.southbound.resume.ReplayLogInfo;
import io.tocsin.southbound.settings.SubscriptionDialect;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** Asks a device for its streams. Each form is a request of its own, as some devices refuse what they do not know. */
final class StreamDiscovery {
    private StreamDiscovery() {}

    /** Tries the forms of the dialects in turn, until one lists something. The result may be empty. */
    static void run(
            ClientSession session, List<SubscriptionDialect> dialects, Consumer<Map<String, ReplayLogInfo>> result) {
        session.discover(rpc -> writeGet(rpc, dialects.get(0)), reply -> {
            Map<String, ReplayLogInfo> streams =
                    reply.map(StreamDiscovery::read).orElse(Map.of());
            if (streams.isEmpty() && reply.isPresent() && dialects.size() > 1) {
                run(session, dialects.subList(1, dialects.size()), result);
            } else {
                result.accept(streams);
            }
        });
    }

    private static void writeGet(XmlWriter rpc, SubscriptionDialect dialect) {
        rpc.start("get").start("filter").attribute("type", "subtree");
        switch (dialect) {
            case RFC_8639 -> rpc.start(Namespaces.SUBSCRIBED_NOTIFICATIONS, "streams");
            case DRAFT -> rpc.start(Namespaces.NETMOD_NOTIFICATION, "eventStreams");
            default -> rpc.start(Namespaces.NETMOD_NOTIFICATION, "netconf").start("streams");
        }
    }

    private static Map<String, ReplayLogInfo> read(Element reply) {
        Map<String, ReplayLogInfo> streams = new LinkedHashMap<>();
        NodeList listed = reply.getElementsByTagNameNS("*", "stream");
        int count = listed.getLength();
        for (int i = 0; i < count; i++) {
            Element stream = (Element) listed.item(i);
            Xml.text(stream, "name").ifPresent(name -> streams.putIfAbsent(name, logOf(stream)));
        }
        return streams;
    }

    private static ReplayLogInfo logOf(Element stream) {
        boolean absent = Xml.text(stream, "replaySupport")
                .filter(value -> value.equalsIgnoreCase("false") || value.equals("0"))
                .isPresent();
        return new ReplayLogInfo(
                absent,
                time(stream, "replayLogCreationTime", "replay-log-creation-time"),
                time(stream, "replayLogAgedTime", "replay-log-aged-time"));
    }

    private static @Nullable Instant time(Element stream, String rfc5277, String rfc8639) {
        Optional<String> text = Xml.text(stream, rfc5277).or(() -> Xml.text(stream, rfc8639));
        return text.flatMap(Rfc3339::parse).orElse(null);
    }
}
