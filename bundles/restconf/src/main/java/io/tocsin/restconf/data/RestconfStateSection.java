package io.tocsin.restconf.data;

import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.StreamStatus;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.restconf.message.Encoding;
import io.tocsin.servercore.data.DatastoreSection;
import io.tocsin.servercore.data.SchemaShape;
import io.tocsin.servercore.schema.RestconfModules;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.xml.namespace.QName;

/** Writes {@code /restconf-state} (RFC 8040 section 9). Only a RESTCONF client sees it, with locations that it can reach. */
public final class RestconfStateSection {
    private static final List<String> CAPABILITIES =
            List.of("defaults:1.0?basic-mode=explicit", "depth:1.0", "fields:1.0", "filter:1.0", "replay:1.0");

    private static final Map<String, List<String>> KEYS = Map.of(
            "restconf-state/capabilities/capability", List.of(SchemaShape.SELF),
            "restconf-state/streams/stream", List.of("name"),
            "restconf-state/streams/stream/access", List.of("encoding"));

    private RestconfStateSection() {}

    public static DatastoreSection create() {
        return new DatastoreSection(
                new QName(RestconfModules.MONITORING, "restconf-state"),
                KEYS,
                context -> Optional.of(context.restconfRoot()
                        .map(root -> write(root, context.view()))
                        .orElse("")));
    }

    private static String write(String root, AccessView view) {
        XmlWriter xml = new XmlWriter()
                .start(RestconfModules.MONITORING, "restconf-state")
                .start("capabilities");
        CAPABILITIES.forEach(name -> xml.leaf("capability", "urn:ietf:params:restconf:capability:" + name));
        xml.end().start("streams");
        view.streams().forEach(stream -> write(xml, root, stream));
        return xml.toString();
    }

    private static void write(XmlWriter xml, String root, StreamStatus stream) {
        String name = stream.definition().name();
        xml.start("stream")
                .leaf("name", name)
                .leaf("description", stream.definition().description())
                .leaf("replay-support", stream.definition().supportsReplay());
        if (stream.definition().supportsReplay()) {
            xml.leaf("replay-log-creation-time", Rfc3339.format(stream.logCreated()));
        }
        for (Encoding encoding : Encoding.values()) {
            xml.start("access")
                    .leaf("encoding", encoding.label())
                    .leaf("location", root + "/streams/" + SchemaShape.percentEncode(name) + "/" + encoding.label())
                    .end();
        }
        xml.end();
    }
}
