package io.tocsin.protocol.rpc;

import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlWriter;
import org.w3c.dom.Element;

/**
 * One {@code <rpc-error>} (RFC 6241 section 4.3). A part that is absent is an empty string.
 *
 * @param type {@code transport}, {@code rpc}, {@code protocol} or {@code application}
 * @param tag one of the tags in appendix A
 * @param info the content of {@code <error-info>}, as XML
 */
public record RpcError(String type, String tag, String appTag, String message, String info) {
    public static RpcError of(String type, String tag, String message) {
        return new RpcError(type, tag, "", message, "");
    }

    static RpcError read(Element error) {
        return new RpcError(
                Xml.text(error, "error-type").orElse(""),
                Xml.text(error, "error-tag").orElse(""),
                Xml.text(error, "error-app-tag").orElse(""),
                Xml.text(error, "error-message").orElse(""),
                Xml.child(error, "error-info").map(Xml::innerXml).orElse(""));
    }

    public RpcError withAppTag(String identity) {
        return new RpcError(type, tag, identity, message, info);
    }

    /** Returns a copy whose error-info also has a leaf of the base namespace, such as {@code bad-element}. */
    public RpcError withInfo(String name, Object value) {
        return withInfo(new XmlWriter().leaf(name, value));
    }

    /** Returns a copy whose error-info also has the given XML. */
    public RpcError withInfo(XmlWriter more) {
        return new RpcError(type, tag, appTag, message, info + more);
    }

    /** Writes the {@code <rpc-error>} into an open reply. */
    public XmlWriter writeTo(XmlWriter reply) {
        reply.start("rpc-error").leaf("error-type", type).leaf("error-tag", tag).leaf("error-severity", "error");
        if (!appTag.isEmpty()) {
            reply.leaf("error-app-tag", appTag);
        }
        if (!message.isEmpty()) {
            reply.start("error-message")
                    .attribute("xml:lang", "en")
                    .text(message)
                    .end();
        }
        if (!info.isEmpty()) {
            reply.start("error-info").raw(info).end();
        }
        return reply.end();
    }
}
