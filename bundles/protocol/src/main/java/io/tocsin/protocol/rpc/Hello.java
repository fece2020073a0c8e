package io.tocsin.protocol.rpc;

import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.framing.Framing;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import java.util.List;
import java.util.Optional;
import org.w3c.dom.Element;

/**
 * The hello message, in which each peer lists its capabilities (RFC 6241 section 8.1).
 *
 * @param sessionId the id of the session, which only a server sends
 */
public record Hello(List<String> capabilities, Optional<String> sessionId) {
    public static final String BASE_1_0 = "urn:ietf:params:netconf:base:1.0";
    public static final String BASE_1_1 = "urn:ietf:params:netconf:base:1.1";
    public static final String NOTIFICATION = "urn:ietf:params:netconf:capability:notification:1.0";
    public static final String INTERLEAVE = "urn:ietf:params:netconf:capability:interleave:1.0";
    public static final String XPATH = "urn:ietf:params:netconf:capability:xpath:1.0";

    public Hello {
        capabilities = List.copyOf(capabilities);
    }

    public static Hello read(Element root) throws XmlException {
        if (!root.getLocalName().equals("hello")) {
            throw new XmlException("expected <hello>, found " + Texts.quote(root.getLocalName()));
        }
        List<String> capabilities = Xml.children(root, "capabilities").stream()
                .flatMap(list -> Xml.children(list, "capability").stream())
                .map(capability -> capability.getTextContent().trim())
                .toList();
        return new Hello(capabilities, Xml.text(root, "session-id"));
    }

    /** Says whether a capability or a module's namespace is listed, with or without parameters. */
    public boolean has(String capability) {
        return capabilities.stream()
                .anyMatch(listed -> listed.equals(capability) || listed.startsWith(capability + "?"));
    }

    /**
     * Returns the framing that applies after both hellos (RFC 6242 section 4.1), or nothing if they share no base
     * version.
     */
    public Optional<Framing> framingWith(Hello peer) {
        if (has(BASE_1_1) && peer.has(BASE_1_1)) {
            return Optional.of(Framing.CHUNKED);
        }
        return speaksBase10() && peer.speaksBase10() ? Optional.of(Framing.END_OF_MESSAGE) : Optional.empty();
    }

    public byte[] toBytes() {
        XmlWriter xml = new XmlWriter().start(Namespaces.BASE, "hello").start("capabilities");
        capabilities.forEach(capability -> xml.leaf("capability", capability));
        xml.end();
        sessionId.ifPresent(id -> xml.leaf("session-id", id));
        return xml.toBytes();
    }

    /** Equipment from the time of RFC 4741 lists the namespace in place of the capability. */
    private boolean speaksBase10() {
        return has(BASE_1_0) || capabilities.contains(Namespaces.BASE);
    }
}
