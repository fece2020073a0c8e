package io.tocsin.northbound.session;

import io.tocsin.protocol.framing.Frame;
import io.tocsin.protocol.rpc.Rpc;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Answers a request that cannot be parsed. Clients match replies by message-id, and would wait in vain without it. */
final class MalformedRequests {
    private static final int MAX_START_TAG_LENGTH = 2048;
    private static final Pattern START_TAG = Pattern.compile(
            "\\uFEFF?+(?:\\s++|<\\?.*?\\?>|<!--.*?-->)*+(<(?:[^\\s<>:]++:)?rpc\\s(?:[^<>\"'/]++|\"[^\"]*+\"|'[^']*+')*+)",
            Pattern.DOTALL);

    private MalformedRequests() {}

    /**
     * Returns an open {@code <rpc-reply>}. It has the request's attributes if the request's start tag is well-formed.
     */
    static XmlWriter replyTo(Frame frame) {
        byte[] bytes = frame instanceof Frame.Oversized cut ? cut.start() : ((Frame.Message) frame).bytes();
        Matcher tag = START_TAG.matcher(
                new String(bytes, 0, Math.min(bytes.length, MAX_START_TAG_LENGTH), StandardCharsets.UTF_8));
        try {
            return tag.lookingAt() ? Rpc.replyTo(Xml.parse(tag.group(1) + "/>")) : Rpc.reply();
        } catch (XmlException malformed) {
            return Rpc.reply();
        }
    }
}
