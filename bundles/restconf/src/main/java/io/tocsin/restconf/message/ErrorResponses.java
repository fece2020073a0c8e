package io.tocsin.restconf.message;

import io.tocsin.http.api.HttpCall;
import io.tocsin.http.api.HttpException;
import io.tocsin.json.JsonObject;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.RpcError;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.schema.RestconfModules;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.w3c.dom.Element;

/** Writes errors as the structure {@code errors} of RFC 8040 section 7.1, including those of the HTTP server itself. */
public final class ErrorResponses {
    /** The hints of RFC 8641 that are numbers. They stand in templates, which a compiled schema does not hold. */
    private static final Set<String> NUMERIC_HINTS = Set.of("period-hint", "kilobytes-estimate", "kilobytes-limit");

    private static final Map<String, String> HINT_MODULES = Map.of(
            Namespaces.SUBSCRIBED_NOTIFICATIONS,
            "ietf-subscribed-notifications:",
            Namespaces.YANG_PUSH,
            "ietf-yang-push:");

    private ErrorResponses() {}

    public static void respond(HttpCall call, HttpException refusal) {
        RpcError error = refusal instanceof RestconfException own
                ? own.error()
                : RpcError.of("protocol", tagOf(refusal.status()), refusal.detail());
        Encoding usual = Encoding.ofMediaType(call.contentType())
                .orElse(call.rawPath().endsWith("/xml") ? Encoding.XML : Encoding.JSON);
        Encoding encoding = usual.negotiate(call).flatMap(Encoding::ofMediaType).orElse(usual);
        if (encoding == Encoding.XML) {
            call.respond(refusal.status(), encoding.mediaType(), xml(error));
        } else {
            call.respond(refusal.status(), encoding.mediaType(), json(error));
        }
    }

    private static String tagOf(int status) {
        return switch (status) {
            case 400, 404, 406, 415 -> "invalid-value";
            case 401, 403 -> "access-denied";
            case 405, 501 -> "operation-not-supported";
            case 413, 414, 431 -> "too-big";
            case 409, 429, 503 -> "resource-denied";
            default -> "operation-failed";
        };
    }

    private static Map<String, String> leaves(RpcError error) {
        Map<String, String> leaves = new LinkedHashMap<>();
        leaves.put("error-type", error.type());
        leaves.put("error-tag", error.tag());
        leaves.put("error-app-tag", error.appTag());
        leaves.put("error-message", error.message());
        leaves.values().removeIf(String::isEmpty);
        return leaves;
    }

    private static byte[] xml(RpcError error) {
        XmlWriter xml =
                new XmlWriter().start(RestconfModules.RESTCONF, "errors").start("error");
        leaves(error).forEach(xml::leaf);
        if (!error.info().isEmpty()) {
            xml.start("error-info").raw(error.info());
        }
        return xml.toBytes();
    }

    private static JsonObject json(RpcError error) {
        JsonObject entry = new JsonObject();
        leaves(error).forEach(entry::put);
        if (!error.info().isEmpty()) {
            try {
                entry.put("error-info", members(Xml.parse("<info>" + error.info() + "</info>"), error));
            } catch (XmlException e) {
                throw new IllegalStateException("the error-info is not well-formed", e);
            }
        }
        return new JsonObject().put("ietf-restconf:errors", new JsonObject().put("error", List.of(entry)));
    }

    private static JsonObject members(Element parent, RpcError error) {
        JsonObject object = new JsonObject();
        for (Element child : Xml.children(parent)) {
            String namespace = Xml.namespace(child);
            String module = namespace.equals(Xml.namespace(parent)) ? "" : HINT_MODULES.getOrDefault(namespace, "");
            object.put(module + child.getLocalName(), value(child, error));
        }
        return object;
    }

    private static Object value(Element node, RpcError error) {
        if (!Xml.children(node).isEmpty()) {
            return members(node, error);
        }
        if (NUMERIC_HINTS.contains(node.getLocalName())) {
            return Long.valueOf(node.getTextContent());
        }
        // The app-tag is the same identity, in the form that JSON gives it.
        return node.getLocalName().equals("reason") ? error.appTag() : node.getTextContent();
    }
}
