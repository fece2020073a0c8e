package io.tocsin.yang.json;

import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlTokens;
import io.tocsin.yang.schema.SchemaModule;
import io.tocsin.yang.schema.SchemaNode;
import io.tocsin.yang.schema.YangSchema;
import io.tocsin.yang.type.JsonValue;
import io.tocsin.yang.type.ValueType;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/**
 * One pass over one document, which writes its JSON. An element that has a schema node is written as RFC 7951 says. One
 * that has none is written in the plain form, where a leaf is a string and repeated siblings are an array. Outside of
 * anydata, a pass takes either way for all elements: the first that does not fit ends a pass by the modules.
 */
final class XmlToJson {
    /** A value that has to be checked against its type is joined into one string, and so has a limit. */
    private static final int MAX_CHECKED_CHARACTERS = 1 << 20;

    /** JSON is smaller than its XML unless long qualifiers replace short prefixes. */
    private static final int MAX_GROWTH = 4;

    private static final int GROWTH_ALLOWANCE = 1 << 20;
    private static final String MIXED_TEXT = "#text";

    private final XmlTokens tokens;
    private final YangSchema schema;
    private final DocumentContext context;
    private final Qualifiers qualifiers;
    private final JsonBuffer out;
    private final TextRun text = new TextRun();
    private final long maxBytes;

    /** Counts the qualifiers and converted values, which are all that can be much longer than in the XML. */
    private long growingBytes;

    private boolean byModules;
    private boolean empty;

    /** The node that the target of the current YANG Patch edit names. */
    private @Nullable SchemaNode patchTarget;

    XmlToJson(XmlTokens tokens, YangSchema schema, int documentBytes) {
        this.tokens = tokens;
        this.schema = schema;
        context = new DocumentContext(schema, documentBytes);
        qualifiers = new Qualifiers(schema);
        out = new JsonBuffer(documentBytes);
        maxBytes = (long) MAX_GROWTH * documentBytes + GROWTH_ALLOWANCE;
    }

    /**
     * Converts the children of the root element to an object.
     *
     * @param parent is the node whose children they are, or null for the plain form
     * @param wrapper is the member that is to hold the object, or null if it stands alone
     * @param skipped tells the children that are left out
     * @throws MismatchException if there is a parent, and the document does not fit it
     */
    JsonBuffer convert(@Nullable SchemaNode parent, @Nullable QName wrapper, Predicate<XmlTokens> skipped)
            throws XMLStreamException, XmlException {
        byModules = parent != null;
        if (!text.readToTag(tokens)) {
            throw new XmlException("not well-formed XML: there is no element");
        }
        context.declare(tokens.declarations());
        String namespace = wrapper == null ? null : wrapper.getNamespaceURI();
        ObjectWriter outer = null;
        if (wrapper != null) {
            outer = new ObjectWriter(out);
            outer.beginValue(wrapper, qualifiers.of(wrapper.getNamespaceURI()), wrapper.getLocalPart(), false);
        }
        ObjectWriter object = new ObjectWriter(out);
        while (readToChild(parent, object)) {
            if (skipped.test(tokens)) {
                skipElement();
            } else {
                element(childOf(parent), object, namespace);
            }
        }
        empty = object.isEmpty();
        object.close();
        if (outer != null) {
            outer.endValue(Map.of());
            outer.close();
        }
        // Reading on to the end shows whether anything follows the root.
        text.readToTag(tokens);
        return out;
    }

    /** Whether the converted object has no members. */
    boolean isEmpty() {
        return empty;
    }

    private void skipElement() throws XMLStreamException, XmlException {
        int depth = tokens.depth();
        while (tokens.depth() >= depth) {
            tokens.next();
        }
    }

    /** Finds the node of the current start tag. */
    private @Nullable SchemaNode childOf(@Nullable SchemaNode parent) {
        if (parent == null) {
            return null;
        }
        String namespace = tokens.namespace();
        String name = tokens.localName();
        boolean any = parent.kind().isAny();
        SchemaNode child = any ? contentOf(parent, namespace, name) : parent.child(namespace, name);
        if (child != null && child.kind() != SchemaNode.Kind.RPC) {
            return child;
        }
        // Any content fits anydata. The data of a push update, however, is the very thing that its reader wants
        // modelled.
        if (any && !parent.module().namespace().equals(Namespaces.YANG_PUSH) && !isEdit(parent.parent())) {
            return null;
        }
        throw new MismatchException(
                schema.moduleOf(namespace) == null
                        ? "no module has the namespace " + Texts.quote(namespace)
                        : "the modules have no node " + Texts.quote(name) + " in " + parent.path() + "/");
    }

    private @Nullable SchemaNode contentOf(SchemaNode any, String namespace, String name) {
        SchemaNode target = patchTarget;
        if (target == null || !isEdit(any.parent())) {
            return schema.root().child(namespace, name);
        }
        // The value of an edit is its target (RFC 8072 section 2.5), but some devices send the target's children.
        boolean itself =
                target.name().equals(name) && target.module().namespace().equals(namespace);
        SchemaNode child = itself ? target : target.child(namespace, name);
        return child != null ? child : schema.root().child(namespace, name);
    }

    /** Whether a node is the list of edits of a YANG Patch, which each module that uses it has in its own namespace. */
    private static boolean isEdit(@Nullable SchemaNode node) {
        SchemaNode parent = node != null && node.name().equals("edit") ? node.parent() : null;
        return parent != null && parent.name().equals("yang-patch");
    }

    private void element(@Nullable SchemaNode node, ObjectWriter parent, @Nullable String parentNamespace)
            throws XMLStreamException, XmlException {
        List<XmlTokens.Declaration> outerScope = context.declare(tokens.declarations());
        String namespace = node == null ? tokens.namespace() : node.module().namespace();
        beginValue(node, parent, namespace.equals(parentNamespace) ? null : qualifierOf(namespace));
        Map<String, JsonValue> metadata = metadata();
        boolean hasChildren = text.readToTag(tokens);
        if (node != null && node.kind().isLeaf()) {
            leaf(node, hasChildren);
        } else if (!hasChildren && (node == null || (node.kind() == SchemaNode.Kind.ANYXML && !text.isBlank()))) {
            text.appendAsString(out);
        } else {
            // The metadata of anyxml stands beside it, as that of a leaf does (RFC 7952 section 5.2.3).
            boolean beside = node != null && node.kind() == SchemaNode.Kind.ANYXML;
            object(node, namespace, hasChildren, beside ? Map.of() : metadata);
            metadata = beside ? metadata : Map.of();
        }
        parent.endValue(metadata);
        context.declare(outerScope);
    }

    private void beginValue(@Nullable SchemaNode node, ObjectWriter parent, @Nullable String qualifier) {
        if (node == null) {
            String name = tokens.localName();
            parent.beginValue(qualifier == null ? name : qualifier + ":" + name, qualifier, name, false);
            return;
        }
        boolean array = node.kind().isArray();
        if (parent.beginValue(node, qualifier, node.name(), array) && !array) {
            throw new MismatchException(node.path() + " comes more than once");
        }
    }

    private void object(
            @Nullable SchemaNode node, String namespace, boolean hasChildren, Map<String, JsonValue> metadata)
            throws XMLStreamException, XmlException {
        if (isEdit(node)) {
            patchTarget = null;
        }
        ObjectWriter object = new ObjectWriter(out);
        object.addOwnMetadata(metadata);
        keepMixedText(node, object);
        for (boolean more = hasChildren; more; more = readToChild(node, object)) {
            element(childOf(node), object, namespace);
        }
        object.close();
    }

    /** Moves to the next child of an element and returns true, or to its end tag and returns false. */
    private boolean readToChild(@Nullable SchemaNode node, ObjectWriter object)
            throws XMLStreamException, XmlException {
        boolean found = text.readToTag(tokens);
        keepMixedText(node, object);
        return found;
    }

    private void keepMixedText(@Nullable SchemaNode node, ObjectWriter object) {
        if (text.isBlank()) {
            return;
        }
        if (node != null && node.kind() != SchemaNode.Kind.ANYXML) {
            throw new MismatchException("there is text directly in " + node.path() + "/");
        }
        object.beginValue(MIXED_TEXT, null, MIXED_TEXT, false);
        text.appendAsString(out);
        object.endValue(Map.of());
    }

    private void leaf(SchemaNode node, boolean hasChildren) throws XmlException {
        ValueType type = node.type();
        if (type == null || hasChildren) {
            throw new MismatchException(
                    node.path() + (hasChildren ? " is a leaf, but has elements" : " has a broken type"));
        }
        if (node.name().equals("target") && isEdit(node.parent())) {
            patchTarget = InstancePaths.findTarget(checkedText(node), context);
        }
        if (type.isPlainText()) {
            text.appendAsString(out);
            return;
        }
        JsonValue value = context.encode(type, checkedText(node), node.module().name());
        if (value == null) {
            throw new MismatchException(Texts.quote(text.toString()) + " does not fit the type of " + node.path());
        }
        countGrowth(value.text().length());
        out.append(value);
    }

    private String checkedText(SchemaNode node) {
        if (text.length() > MAX_CHECKED_CHARACTERS) {
            throw new MismatchException("the value of " + node.path() + " is longer than the limit of "
                    + MAX_CHECKED_CHARACTERS + " characters for a type that is not a string");
        }
        return text.toString();
    }

    /** Returns the attributes of the current start tag. Those that no module defines as annotations are strings. */
    private Map<String, JsonValue> metadata() throws XmlException {
        List<XmlTokens.Attribute> attributes = tokens.attributes();
        if (attributes.isEmpty()) {
            return Map.of();
        }
        Map<String, JsonValue> metadata = new LinkedHashMap<>();
        for (XmlTokens.Attribute attribute : attributes) {
            SchemaModule module = byModules ? schema.moduleOf(attribute.namespace()) : null;
            ValueType type = module == null ? null : module.annotation(attribute.localName());
            JsonValue value =
                    type == null ? JsonValue.string(attribute.value()) : context.encode(type, attribute.value(), "");
            String qualifier = qualifierOf(attribute.namespace());
            String name = qualifier == null ? attribute.localName() : qualifier + ":" + attribute.localName();
            if (value == null) {
                throw new MismatchException(Texts.quote(attribute.value()) + " does not fit the annotation " + name);
            }
            countGrowth(value.text().length());
            metadata.put(name, value);
        }
        return metadata;
    }

    private @Nullable String qualifierOf(String namespace) throws XmlException {
        String qualifier = qualifiers.of(namespace);
        countGrowth(qualifier == null ? 0 : qualifier.length());
        return qualifier;
    }

    private void countGrowth(int bytes) throws XmlException {
        growingBytes += bytes;
        if (growingBytes > maxBytes) {
            throw new XmlException("the JSON would be larger than the limit of " + MAX_GROWTH + " times its XML");
        }
    }
}
