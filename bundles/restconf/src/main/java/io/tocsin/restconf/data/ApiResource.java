package io.tocsin.restconf.data;

import io.tocsin.http.api.HttpCall;
import io.tocsin.internal.text.Texts;
import io.tocsin.json.JsonObject;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.restconf.message.RestconfException;
import io.tocsin.restconf.message.RestconfRequest;
import io.tocsin.servercore.schema.RestconfModules;
import io.tocsin.servercore.schema.YangModuleRegistry;
import java.util.List;
import java.util.Map;

/** Serves what leads a client to everything else: {@code host-meta}, and the API resource (RFC 8040 sections 3.1 and 3.3). */
public final class ApiResource {
    private static final String VERSION = "yang-library-version";
    private static final List<String> CHILDREN = List.of("data", "operations", VERSION);

    private ApiResource() {}

    /** Names the root in an XRD document (RFC 6415). */
    public static void hostMeta(HttpCall call) {
        XmlWriter xml = new XmlWriter()
                .start("http://docs.oasis-open.org/ns/xri/xrd-1.0", "XRD")
                .start("Link")
                .attribute("rel", "restconf")
                .attribute("href", RestconfRequest.ROOT);
        call.respond(200, "application/xrd+xml", xml.toBytes());
    }

    /** Names the root in JSON (RFC 6415 appendix A). */
    public static void hostMetaJson(HttpCall call) {
        JsonObject link = new JsonObject().put("rel", "restconf").put("href", RestconfRequest.ROOT);
        call.respond(200, "application/json", new JsonObject().put("links", List.of(link)));
    }

    public static void root(RestconfRequest request) {
        List<String> children = selectedChildren(request.parameters("depth", "fields"));
        XmlWriter xml = new XmlWriter().start(RestconfModules.RESTCONF, "restconf");
        JsonObject json = new JsonObject();
        for (String child : children) {
            xml.leaf(child, child.equals(VERSION) ? YangModuleRegistry.LIBRARY_REVISION : "");
            json.put(child, child.equals(VERSION) ? YangModuleRegistry.LIBRARY_REVISION : new JsonObject());
        }
        request.respond(() -> xml, new JsonObject().put("ietf-restconf:restconf", json)::toString);
    }

    public static void libraryVersion(RestconfRequest request) {
        request.parameters();
        request.respond(
                () -> new XmlWriter()
                        .start(RestconfModules.RESTCONF, VERSION)
                        .text(YangModuleRegistry.LIBRARY_REVISION),
                new JsonObject().put("ietf-restconf:" + VERSION, YangModuleRegistry.LIBRARY_REVISION)::toString);
    }

    private static List<String> selectedChildren(Map<String, String> parameters) {
        int depth = ResourcePruner.depth(parameters);
        String fields = parameters.get("fields");
        if (fields == null) {
            return depth > 1 ? CHILDREN : List.of();
        }
        List<String> named = List.of(fields.replace("ietf-restconf:", "").split(";", -1));
        if (!CHILDREN.containsAll(named)) {
            throw RestconfException.invalid(
                    "fields " + Texts.quote(fields) + " may name only " + String.join(", ", CHILDREN));
        }
        return CHILDREN.stream().filter(named::contains).toList();
    }
}
