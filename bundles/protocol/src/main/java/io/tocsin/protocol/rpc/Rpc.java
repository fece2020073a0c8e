package io.tocsin.protocol.rpc;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlWriter;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** Writes and reads the {@code <rpc>} and {@code <rpc-reply>} wrappers of RFC 6241 section 4. */
public final class Rpc {
    public static final String MESSAGE_ID = "message-id";

    private Rpc() {}

    /** Returns an open {@code <rpc>} element, for the caller to write the operation into. */
    public static XmlWriter request(long messageId) {
        return new XmlWriter().start(Namespaces.BASE, "rpc").attribute(MESSAGE_ID, Long.toString(messageId));
    }

    /** Returns an open {@code <rpc-reply>} element for a request that could not be read. */
    public static XmlWriter reply() {
        return new XmlWriter().start(Namespaces.BASE, "rpc-reply");
    }

    /** Returns an open {@code <rpc-reply>} element that repeats the request's attributes and prefixes (section 4.2). */
    public static XmlWriter replyTo(Element rpc) {
        XmlWriter reply = reply();
        Xml.namespacesInScope(rpc).forEach((prefix, namespace) -> {
            if (!prefix.isEmpty()) {
                reply.declare(prefix, namespace);
            }
        });
        return reply.attributesOf(rpc);
    }

    /**
     * Says whether a request or reply has a message id. The examples of RFC 5277 put it in the base namespace, so that
     * counts too.
     */
    public static boolean hasMessageId(Element message) {
        return message.hasAttributeNS(null, MESSAGE_ID) || message.hasAttributeNS(Namespaces.BASE, MESSAGE_ID);
    }

    /** Returns the message id, or an empty string if there is none. */
    public static String messageId(Element message) {
        String namespace = message.hasAttributeNS(null, MESSAGE_ID) ? null : Namespaces.BASE;
        return message.getAttributeNS(namespace, MESSAGE_ID).trim();
    }

    /**
     * Returns the errors in a reply, without those that are only warnings. Some devices nest an error in another
     * element, or send it without a reply around it, so errors count at any depth.
     */
    public static List<RpcError> errors(Element reply) {
        NodeList nested = reply.getElementsByTagNameNS("*", "rpc-error");
        Stream<Element> errors = reply.getLocalName().equals("rpc-error")
                ? Stream.of(reply)
                : IntStream.range(0, nested.getLength()).mapToObj(index -> (Element) nested.item(index));
        return errors.filter(
                        error -> !Xml.text(error, "error-severity").orElse("").equals("warning"))
                .map(RpcError::read)
                .toList();
    }
}
