package io.tocsin.servercore.rpc;

import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.Xml;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.w3c.dom.Element;

/**
 * The children of an operation or container. Their order and namespace do not matter, since clients disagree on both,
 * and values are trimmed.
 */
public final class RpcParameters {
    private static final long UINT32_MAX = 0xFFFF_FFFFL;

    private final Element parent;

    private RpcParameters(Element parent) {
        this.parent = parent;
    }

    /** Accepts any children. Use it to read the one parameter that decides which others are allowed. */
    public static RpcParameters unchecked(Element parent) {
        return new RpcParameters(parent);
    }

    /** Refuses any child that has none of the allowed names. */
    public static RpcParameters of(Element parent, List<String> allowed) throws RpcException {
        for (Element child : Xml.children(parent)) {
            String name = child.getLocalName();
            if (!allowed.contains(name)) {
                String takes = allowed.isEmpty() ? "nothing" : String.join(", ", allowed);
                throw RpcException.element(
                        "unknown-element",
                        name,
                        Texts.quote(name) + " is unknown in " + parent.getLocalName() + ", which takes " + takes);
            }
        }
        return new RpcParameters(parent);
    }

    public List<Element> all(String name) {
        return Xml.children(parent, name);
    }

    /** Returns the child that has one of these names, and refuses a second one. */
    public Optional<Element> element(String... names) throws RpcException {
        List<Element> found =
                Stream.of(names).flatMap(name -> all(name).stream()).toList();
        if (found.size() > 1) {
            String first = found.get(0).getLocalName();
            String second = found.get(1).getLocalName();
            String why = first.equals(second) ? " is given twice" : " cannot stand beside " + first;
            throw RpcException.element("bad-element", second, second + why);
        }
        return found.stream().findFirst();
    }

    /** Works like {@link #element}, but refuses the request if there is no such child. */
    public Element required(String... names) throws RpcException {
        return element(names)
                .orElseThrow(() -> RpcException.element(
                        "missing-element", names[0], parent.getLocalName() + " needs " + String.join(" or ", names)));
    }

    public Optional<String> text(String name) throws RpcException {
        return element(name).map(RpcParameters::value);
    }

    /** Returns a value that must be one of {@code choices}. The first of them is the default. */
    public String choice(String name, String... choices) throws RpcException {
        String value = text(name).orElse(choices[0]);
        if (!List.of(choices).contains(value)) {
            throw unreadable(name, value, "one of " + String.join(", ", choices));
        }
        return value;
    }

    public Optional<Instant> time(String name) throws RpcException {
        Optional<String> given = text(name);
        Optional<Instant> time = given.flatMap(Rfc3339::parse);
        if (given.isPresent() && time.isEmpty()) {
            throw unreadable(name, given.get(), "a time of RFC 3339, such as 2026-01-31T08:00:00Z");
        }
        return time;
    }

    /** Returns a required parameter as an unsigned 32-bit integer. */
    public long number(String name) throws RpcException {
        String value = value(required(name));
        if (!value.matches("\\+?\\d{1,18}") || Long.parseLong(value) > UINT32_MAX) {
            throw RpcException.application(
                    "invalid-value",
                    name + " " + Texts.quote(value) + " is not a whole number from 0 to " + UINT32_MAX);
        }
        return Long.parseLong(value);
    }

    public static String value(Element leaf) {
        return leaf.getTextContent().trim();
    }

    /** Returns whether a leaf names this identity: bare, with a prefix for its namespace, or with its module's name. */
    public static boolean isIdentity(Element leaf, String namespace, String name) {
        String value = value(leaf);
        int colon = value.indexOf(':');
        if (colon < 0 || !value.substring(colon + 1).equals(name)) {
            return value.equals(name);
        }
        String prefix = value.substring(0, colon);
        return namespace.equals(Xml.namespacesInScope(leaf).getOrDefault(prefix, FilterXml.IETF_MODULES + prefix));
    }

    private static RpcException unreadable(String name, String value, String expected) {
        return RpcException.element("bad-element", name, name + " " + Texts.quote(value) + " is not " + expected);
    }
}
