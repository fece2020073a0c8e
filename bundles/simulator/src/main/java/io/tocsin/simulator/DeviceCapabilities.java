package io.tocsin.simulator;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.framing.Framing;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.protocol.xml.XmlWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Writes what a device says about itself, which is its capabilities and its list of streams. */
final class DeviceCapabilities {
    private DeviceCapabilities() {}

    static Hello hello(DeviceProfile profile, long sessionId) {
        List<String> capabilities = new ArrayList<>(List.of(Hello.BASE_1_0, Hello.XPATH));
        if (profile.framing() == Framing.CHUNKED) {
            capabilities.add(Hello.BASE_1_1);
        }
        if (profile.speaks(DeviceDialect.RFC_5277)) {
            capabilities.add(Hello.NOTIFICATION);
            capabilities.add(Hello.INTERLEAVE);
        }
        if (profile.speaks(DeviceDialect.RFC_8639)) {
            capabilities.add(
                    Namespaces.SUBSCRIBED_NOTIFICATIONS + "?module=ietf-subscribed-notifications&revision=2019-09-09"
                            + "&features=encode-xml,subtree,xpath" + (profile.replays() ? ",replay" : ""));
            capabilities.add(Namespaces.YANG_PUSH + "?module=ietf-yang-push&revision=2019-09-09&features=on-change");
        }
        if (profile.speaks(DeviceDialect.IOS_XE)) {
            capabilities.add("urn:ietf:params:netconf:capability:notification:1.1");
            capabilities.add(Namespaces.EVENT_NOTIFICATIONS + "?module=ietf-event-notifications&revision=2016-10-27");
            capabilities.add(Namespaces.YANG_PUSH + "?module=ietf-yang-push&revision=2016-10-28");
        }
        if (!profile.modules().isEmpty()) {
            capabilities.add(DeviceModule.MONITORING + "?module=ietf-netconf-monitoring&revision=2010-10-04");
            profile.modules().forEach(module -> module.capability().ifPresent(capabilities::add));
        }
        return new Hello(capabilities, Optional.of(Long.toString(sessionId)));
    }

    /**
     * Returns an open {@code <data>} element with the stream lists of RFC 5277 section 3.2.5 and RFC 8639 section 3.1.
     */
    static XmlWriter streams(DeviceProfile profile, ReplayLog log) {
        XmlWriter xml = new XmlWriter().start(Namespaces.BASE, "data");
        if (profile.has(Quirk.EMPTY_DISCOVERY)) {
            return xml;
        }
        List<String> streams = new ArrayList<>(profile.streams());
        streams.addAll(log.moduleStreams());
        if (profile.speaks(DeviceDialect.RFC_5277)) {
            xml.start(Namespaces.NETMOD_NOTIFICATION, "netconf").start("streams");
            for (String stream : streams) {
                startStream(xml, stream).leaf("replaySupport", profile.replays(stream));
                if (profile.replays(stream)) {
                    writeLogTimes(xml, log, stream, "replayLogCreationTime", "replayLogAgedTime");
                }
                xml.end();
            }
            xml.end().end();
        }
        if (profile.speaks(DeviceDialect.RFC_8639)) {
            xml.start(Namespaces.SUBSCRIBED_NOTIFICATIONS, "streams");
            for (String stream : streams) {
                startStream(xml, stream);
                if (profile.replays(stream)) {
                    writeLogTimes(
                            xml.start("replay-support").end(),
                            log,
                            stream,
                            "replay-log-creation-time",
                            "replay-log-aged-time");
                }
                xml.end();
            }
            xml.end();
        }
        return xml;
    }

    private static XmlWriter startStream(XmlWriter xml, String stream) {
        return xml.start("stream").leaf("name", stream).leaf("description", "Simulated events");
    }

    private static void writeLogTimes(XmlWriter xml, ReplayLog log, String stream, String created, String aged) {
        log.creationTime(stream).ifPresent(time -> xml.leaf(created, Rfc3339.format(time)));
        log.agedTime().ifPresent(time -> xml.leaf(aged, Rfc3339.format(time)));
    }
}
