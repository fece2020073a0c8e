package io.tocsin.yang.json;

import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlText;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.yang.parse.ParsedModule;
import io.tocsin.yang.parse.YangException;
import io.tocsin.yang.schema.SchemaNode;
import io.tocsin.yang.schema.YangSchema;
import io.tocsin.yang.type.JsonValue;
import io.tocsin.yang.type.ValueType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * Converts the input of an RPC from the JSON of RFC 7951 to XML. It checks names and values, and leaves what is mandatory
 * to the operation. A number may also come as a string and the other way round, since the RFCs' own examples do that.
 */
public final class RpcInputXml {
    private final YangSchema schema;
    private final Function<String, Optional<String>> otherModules;
    private final XmlWriter xml = new XmlWriter();

    /** A member of an object, with the namespace that it states or inherits, and its node unless it is in anydata. */
    private record Member(
            String namespace,
            String name,
            @Nullable SchemaNode node,
            @Nullable Object value) {}

    private RpcInputXml(YangSchema schema, Function<String, Optional<String>> otherModules) {
        this.schema = schema;
        this.otherModules = otherModules;
    }

    /**
     * Returns the element of the operation, as it stands in an {@code <rpc>}.
     *
     * @param input has the members of {@code input}, parsed into maps, lists, strings, numbers, booleans and null
     * @param otherModules gives the namespace of a module outside the schema, which a filter may name
     * @throws YangException if the input does not fit, with a message that names the member
     */
    public static String of(
            YangSchema schema, QName rpc, Map<String, ?> input, Function<String, Optional<String>> otherModules)
            throws YangException {
        String namespace = rpc.getNamespaceURI();
        SchemaNode parameters = JsonContent.find(schema, List.of(rpc, new QName(namespace, "input")));
        if (parameters == null || parameters.kind() != SchemaNode.Kind.INPUT) {
            throw new YangException("the modules have no operation " + Texts.quote(rpc.getLocalPart()));
        }
        RpcInputXml converter = new RpcInputXml(schema, otherModules);
        converter.xml.start(namespace, rpc.getLocalPart());
        converter.members(input, parameters, namespace, 1);
        return converter.xml.toString();
    }

    private void members(Map<?, ?> object, @Nullable SchemaNode parent, String namespace, int depth)
            throws YangException {
        if (depth >= XmlCursor.DEFAULT_MAX_DEPTH) {
            throw new YangException("the input is nested deeper than the limit of " + XmlCursor.DEFAULT_MAX_DEPTH);
        }
        List<Member> members = new ArrayList<>();
        Set<QName> names = new HashSet<>();
        for (Map.Entry<?, ?> entry : object.entrySet()) {
            Member member = member(String.valueOf(entry.getKey()), entry.getValue(), parent, namespace);
            if (!names.add(new QName(member.namespace, member.name))) {
                throw new YangException("the member " + Texts.quote(member.name) + " comes more than once");
            }
            members.add(member);
        }
        if (parent != null) {
            // In XML the keys come first, and the parameters of an operation in the order of their definitions.
            members.sort(Comparator.comparingInt(member -> parent.keys().contains(member.name)
                    ? parent.keys().indexOf(member.name) - parent.keys().size()
                    : parent.children().indexOf(member.node)));
        }
        for (Member member : members) {
            for (Object value : values(member)) {
                element(member, value, depth);
            }
        }
    }

    private Member member(String qualified, @Nullable Object value, @Nullable SchemaNode parent, String inherited)
            throws YangException {
        int colon = qualified.indexOf(':');
        String name = qualified.substring(colon + 1);
        if (qualified.startsWith("@") || !ParsedModule.isIdentifier(name)) {
            throw new YangException("the member " + Texts.quote(qualified) + " is not the name of a node");
        }
        String namespace = colon < 0
                ? inherited
                : namespaceOf(qualified.substring(0, colon))
                        .orElseThrow(() -> new YangException(
                                "the module of the member " + Texts.quote(qualified) + " is unknown"));
        SchemaNode node = parent == null ? null : parent.child(namespace, name);
        if (parent != null && node == null) {
            throw new YangException(parent.path() + " has no member " + Texts.quote(qualified));
        }
        return new Member(namespace, name, node, value);
    }

    private static List<?> values(Member member) throws YangException {
        SchemaNode node = member.node;
        if (node != null && !node.kind().isArray()) {
            return Collections.singletonList(member.value);
        }
        if (member.value instanceof List<?> items) {
            return items;
        }
        if (node != null) {
            throw new YangException(node.path() + " must be an array");
        }
        return Collections.singletonList(member.value);
    }

    private void element(Member member, @Nullable Object value, int depth) throws YangException {
        SchemaNode node = member.node;
        xml.start(member.namespace, member.name);
        if (node != null && node.kind().isLeaf()) {
            leaf(node, value);
        } else if (value instanceof Map<?, ?> object) {
            members(object, node == null || node.kind().isAny() ? null : node, member.namespace, depth + 1);
        } else if (node != null && node.kind() != SchemaNode.Kind.ANYXML) {
            throw new YangException(node.path() + " must be an object");
        } else if (value != null) {
            String text = textOf(value, member.name);
            // Without a type, a value that starts with a module's name may be an identity, which needs its prefix.
            declare(text.substring(0, Math.max(0, text.indexOf(':'))));
            xml.text(text);
        }
        xml.end();
    }

    private void leaf(SchemaNode node, @Nullable Object given) throws YangException {
        String text = textOf(given, node.path());
        JsonValue value = check(node, text);
        switch (value.form()) {
            case IDENTITY -> {
                String identity = text.contains(":") ? text : node.module().name() + ":" + text;
                declare(identity.substring(0, identity.indexOf(':')));
                xml.text(identity);
            }
            case PATH -> xml.text(XPathPrefixes.toXml(text, this::declare));
            default -> xml.text(text);
        }
    }

    private JsonValue check(SchemaNode node, String text) throws YangException {
        ValueType type = node.type();
        try {
            // With no prefix declared, the context reads prefixes as module names, which is what they are in JSON.
            JsonValue value = type == null
                    ? null
                    : new DocumentContext(schema, text.length())
                            .encode(type, text, node.module().name());
            if (value == null) {
                throw new YangException(Texts.quote(text) + " does not fit the type of " + node.path());
            }
            return value;
        } catch (MismatchException e) {
            throw new YangException(node.path() + ": " + e.getMessage());
        }
    }

    private static String textOf(@Nullable Object value, String where) throws YangException {
        if (value instanceof List<?> items && items.size() == 1 && items.get(0) == null) {
            return "";
        }
        if (!(value instanceof String || value instanceof Number || value instanceof Boolean)) {
            throw new YangException(where + " must be a string, a number, a boolean or [null]");
        }
        String text = value.toString();
        if (!XmlText.legal(text).equals(text)) {
            throw new YangException(where + " has a character that YANG does not allow");
        }
        return text;
    }

    private void declare(String module) {
        if (ParsedModule.isIdentifier(module) && !module.equals("xml") && !module.equals("xmlns")) {
            namespaceOf(module).ifPresent(namespace -> xml.declare(module, namespace));
        }
    }

    private Optional<String> namespaceOf(String module) {
        return schema.namespace(module).or(() -> otherModules.apply(module));
    }
}
