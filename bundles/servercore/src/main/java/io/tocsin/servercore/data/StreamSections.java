package io.tocsin.servercore.data;

import io.tocsin.internal.access.StreamStatus;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlWriter;
import java.util.List;
import java.util.Map;

/** Writes the list of streams, in the form of RFC 5277 and in that of RFC 8639. */
public final class StreamSections {
    private static final List<String> NAME = List.of("name");

    private StreamSections() {}

    /** Returns the section {@code /netconf/streams} (RFC 5277 section 3.2.5). */
    public static DatastoreSection rfc5277() {
        return DatastoreSection.of(
                Namespaces.NETMOD_NOTIFICATION, "netconf", Map.of("netconf/streams/stream", NAME), (xml, context) -> {
                    xml.start("streams");
                    for (StreamStatus stream : context.view().streams()) {
                        start(xml, stream)
                                .leaf("replaySupport", stream.definition().supportsReplay());
                        end(xml, stream, "replayLogCreationTime", "replayLogAgedTime");
                    }
                });
    }

    /** Returns the section {@code /streams} (RFC 8639 section 3.1). */
    public static DatastoreSection rfc8639() {
        return DatastoreSection.of(
                Namespaces.SUBSCRIBED_NOTIFICATIONS, "streams", Map.of("streams/stream", NAME), (xml, context) -> {
                    for (StreamStatus stream : context.view().streams()) {
                        start(xml, stream);
                        if (stream.definition().supportsReplay()) {
                            xml.start("replay-support").end();
                        }
                        end(xml, stream, "replay-log-creation-time", "replay-log-aged-time");
                    }
                });
    }

    private static XmlWriter start(XmlWriter xml, StreamStatus stream) {
        return xml.start("stream")
                .leaf("name", stream.definition().name())
                .leaf("description", stream.definition().description());
    }

    private static void end(XmlWriter xml, StreamStatus stream, String created, String aged) {
        if (stream.definition().supportsReplay()) {
            xml.leaf(created, Rfc3339.format(stream.logCreated()));
            stream.logAged().ifPresent(time -> xml.leaf(aged, Rfc3339.format(time)));
        }
        xml.end();
    }
}
