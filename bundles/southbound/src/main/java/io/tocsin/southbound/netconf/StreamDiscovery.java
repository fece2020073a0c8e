package io.tocsin.southbound.netconf;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.southbound.resume.ReplayLogInfo;
import io.tocsin.southbound.settings.SubscriptionDialect;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** Asks a device for its streams. Each form is a request of its own, as some devices refuse what they do not know. */
final class StreamDiscovery {
    private static final String DEFAULT_STREAM = "NETCONF";

    /** Netopeer2 lists a stream for each module. These modules' notifications only steer subscriptions. */
    private static final Set<String> STREAMS_WITHOUT_EVENTS =
            Set.of("nc-notifications", "notifications", "ietf-subscribed-notifications", "ietf-yang-push", "yang-push");

    private StreamDiscovery() {}

    /** Tries the forms of the dialects in turn, until one lists something. The result may be empty. */
    static void run(
            ClientSession session, List<SubscriptionDialect> dialects, Consumer<Map<String, ReplayLogInfo>> result) {
        session.discover(rpc -> writeGet(rpc, dialects.get(0)), reply -> {
            Map<String, ReplayLogInfo> streams =
                    reply.map(data -> read(data, session.timezone())).orElse(Map.of());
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

    private static Map<String, ReplayLogInfo> read(Element reply, Optional<ZoneId> zone) {
        Map<String, ReplayLogInfo> streams = new LinkedHashMap<>();
        NodeList listed = reply.getElementsByTagNameNS("*", "stream");
        int count = listed.getLength();
        for (int i = 0; i < count; i++) {
            Element stream = (Element) listed.item(i);
            Xml.text(stream, "name").ifPresent(name -> streams.putIfAbsent(name, logOf(stream, zone)));
        }
        streams.computeIfPresent(DEFAULT_STREAM, (name, own) -> includingOthers(own, streams));
        return streams;
    }

    private static ReplayLogInfo logOf(Element stream, Optional<ZoneId> zone) {
        Optional<String> stated = Xml.text(stream, "replaySupport");
        boolean supported = Xml.child(stream, "replay-support").isPresent()
                || stated.filter(value -> value.equalsIgnoreCase("true") || value.equals("1"))
                        .isPresent();
        // RFC 8639 says that there is no replay by leaving its leaf out.
        boolean unsupported =
                !supported && (stated.isPresent() || Xml.namespace(stream).equals(Namespaces.SUBSCRIBED_NOTIFICATIONS));
        Optional<String> created = text(stream, "replayLogCreationTime", "replay-log-creation-time");
        Optional<String> aged = text(stream, "replayLogAgedTime", "replay-log-aged-time");
        Instant agedTime = time(aged, zone);
        if (aged.isPresent() && agedTime == null) {
            // The log has aged to an unknown time, so its creation time is no evidence of anything.
            return new ReplayLogInfo(unsupported, null, null, List.of());
        }
        // A creation time in an unknown zone still shows whether the log has been replaced.
        Instant createdTime = created.isEmpty() && supported
                ? ReplayLogInfo.EMPTY
                : time(created, zone.or(() -> Optional.of(ZoneOffset.UTC)));
        if (createdTime != null && isLocalEpoch(createdTime)) {
            createdTime = ReplayLogInfo.EMPTY;
        }
        return new ReplayLogInfo(unsupported, createdTime, agedTime, List.of());
    }

    /** The default stream holds the events of all others (RFC 5277 section 3.2.3), so it lacks what they cannot replay. */
    private static ReplayLogInfo includingOthers(ReplayLogInfo own, Map<String, ReplayLogInfo> streams) {
        List<String> withoutReplay = streams.entrySet().stream()
                .filter(stream -> stream.getValue().unsupported())
                .map(Map.Entry::getKey)
                .filter(name -> !STREAMS_WITHOUT_EVENTS.contains(name))
                .toList();
        if (!ReplayLogInfo.EMPTY.equals(own.created()) || own.aged() != null) {
            return new ReplayLogInfo(own.unsupported(), own.created(), own.aged(), withoutReplay);
        }
        // A default stream with no times of its own is replayed from the logs of the others.
        Instant created = streams.values().stream()
                .map(ReplayLogInfo::created)
                .filter(time -> time != null && !time.equals(ReplayLogInfo.EMPTY))
                .min(Comparator.naturalOrder())
                .orElse(ReplayLogInfo.EMPTY);
        Instant aged = streams.values().stream()
                .map(ReplayLogInfo::aged)
                .filter(Objects::nonNull)
                .max(Comparator.naturalOrder())
                .orElse(null);
        return new ReplayLogInfo(own.unsupported(), created, aged, withoutReplay);
    }

    /** Whether a time is the start of 1970 as some zone writes it. Zones differ by quarters of an hour. */
    private static boolean isLocalEpoch(Instant time) {
        Duration sinceEpoch = Duration.between(Instant.EPOCH, time).abs();
        return sinceEpoch.toHours() < 24
                && sinceEpoch.toMillis() % Duration.ofMinutes(15).toMillis() == 0;
    }

    private static Optional<String> text(Element stream, String rfc5277, String rfc8639) {
        return Xml.text(stream, rfc5277).or(() -> Xml.text(stream, rfc8639)).filter(text -> !text.isEmpty());
    }

    private static @Nullable Instant time(Optional<String> text, Optional<ZoneId> zone) {
        return text.flatMap(given -> Rfc3339.parse(given, zone)).orElse(null);
    }
}
