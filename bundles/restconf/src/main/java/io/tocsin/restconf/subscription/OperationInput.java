package io.tocsin.restconf.subscription;

import io.tocsin.config.UnitParser;
import io.tocsin.internal.text.Texts;
import io.tocsin.json.JsonReader;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.restconf.message.Encoding;
import io.tocsin.restconf.message.RestconfException;
import io.tocsin.restconf.message.RestconfRequest;
import io.tocsin.restconf.message.ServerSchema;
import io.tocsin.yang.json.RpcInputXml;
import io.tocsin.yang.parse.YangException;
import io.tocsin.yang.schema.SchemaNode;
import io.tocsin.yang.schema.YangSchema;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/**
 * Reads the body of an operation (RFC 8040 section 3.6.1) into the element that NETCONF would have carried. Besides the RFC's
 * form, it takes what OpenDaylight's clients and the examples of RFC 8650 send: {@code input} or the operation's name as
 * the outer name, and names without their module.
 */
final class OperationInput {
    /** This is four times the default limit on a filter, which is the only part that can be large. */
    static final int MAX_BYTES = 256 << 10;

    private static final int MAX_DEPTH = 256;

    private final RestconfRequest request;
    private final QName operation;
    private final ServerSchema schema;

    private OperationInput(RestconfRequest request, QName operation, ServerSchema schema) {
        this.request = request;
        this.operation = operation;
        this.schema = schema;
    }

    static Element read(RestconfRequest request, QName operation, ServerSchema schema) {
        byte[] body = request.call().body();
        if (body.length > MAX_BYTES) {
            throw new RestconfException(413, "too-big", "the input is larger than " + UnitParser.formatSize(MAX_BYTES));
        }
        OperationInput input = new OperationInput(request, operation, schema);
        try {
            if (body.length == 0) {
                return Xml.newDocument().createElementNS(operation.getNamespaceURI(), operation.getLocalPart());
            }
            return request.bodyEncoding() == Encoding.XML ? input.fromXml(body) : input.fromJson(body);
        } catch (XmlException | IOException e) {
            throw new RestconfException(400, "malformed-message", "the body cannot be read: " + e.getMessage());
        } catch (YangException e) {
            throw RestconfException.invalid(String.valueOf(e.getMessage()));
        }
    }

    private Element fromXml(byte[] body) throws XmlException {
        Element root = Xml.parse(body, MAX_DEPTH);
        requireOuterName(root.getLocalName());
        String prefix = root.getPrefix() == null ? "" : root.getPrefix() + ":";
        return (Element)
                root.getOwnerDocument().renameNode(root, root.getNamespaceURI(), prefix + operation.getLocalPart());
    }

    private Element fromJson(byte[] body) throws IOException, XmlException, YangException {
        if (!(JsonReader.read(body) instanceof Map<?, ?> document)
                || document.size() != 1
                || !(document.values().iterator().next() instanceof Map<?, ?> given)) {
            throw new RestconfException(
                    400, "malformed-message", "the body must be an object whose one member is the object \"input\"");
        }
        String outer = String.valueOf(document.keySet().iterator().next());
        requireOuterName(outer.substring(outer.indexOf(':') + 1));
        YangSchema modules = schema.current();
        Map<String, @Nullable Object> members = qualified(given, modules);
        // The module has no stream in a modification, but the RFC's example repeats it. The operation checks it.
        Object stream = operation.getLocalPart().equals("modify-subscription") ? members.remove("stream") : null;
        Element input = Xml.parse(
                RpcInputXml.of(modules, operation, members, name -> schema.namespaceOf(name, request.view())));
        if (stream != null) {
            input.appendChild(input.getOwnerDocument().createElementNS(operation.getNamespaceURI(), "stream"))
                    .setTextContent(stream.toString());
        }
        return input;
    }

    /** Adds the module to a parameter that another module defines, such as {@code periodic}. */
    private Map<String, @Nullable Object> qualified(Map<?, ?> given, YangSchema modules) throws YangException {
        String namespace = operation.getNamespaceURI();
        Optional<SchemaNode> input = Optional.ofNullable(modules.root().child(namespace, operation.getLocalPart()))
                .map(rpc -> rpc.child(namespace, "input"));
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        for (Map.Entry<?, ?> member : given.entrySet()) {
            String name = String.valueOf(member.getKey());
            String full = input.map(parent -> parent.childOrOnlyNamed(namespace, name))
                    .map(node -> node.module().name() + ":" + name)
                    .orElse(name);
            if (members.containsKey(full)) {
                throw new YangException("the member " + Texts.quote(name) + " comes more than once");
            }
            members.put(full, member.getValue());
        }
        return members;
    }

    private void requireOuterName(String name) {
        if (!name.equals("input") && !name.equals(operation.getLocalPart())) {
            throw new RestconfException(
                    400, "unknown-element", "the parameters must be inside \"input\", not " + Texts.quote(name));
        }
    }
}
