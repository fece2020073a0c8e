package io.tocsin.protocol.event;

import io.tocsin.protocol.xml.Utf8;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlText;
import io.tocsin.protocol.xml.XmlTokens;
import java.time.Instant;
import java.util.Optional;
import javax.xml.namespace.QName;

/**
 * Checks a message and says what it is. A regular notification takes one streaming pass and is not copied; anything
 * else is decoded, repaired where that loses nothing, and checked again. Thread-safe.
 */
public final class MessageReader {
    private final int maxDepth;

    public MessageReader(int maxDepth) {
        this.maxDepth = maxDepth;
    }

    /**
     * Reads one framed message. It never throws.
     *
     * @param arrival stands in for an event time that is absent or unreadable
     */
    public NetconfMessage read(byte[] message, Instant arrival) {
        byte[] bare = Utf8.withoutDeclaration(message);
        if (Utf8.isPlainElement(bare)) {
            try {
                return classify(bare, false, arrival);
            } catch (XmlException perhapsRepairable) {
                return readIrregular(message, arrival);
            }
        }
        return readIrregular(message, arrival);
    }

    private NetconfMessage readIrregular(byte[] message, Instant arrival) {
        try {
            XmlText text = XmlText.decode(message);
            return classify(text.utf8(), text.repaired(), arrival);
        } catch (XmlException e) {
            return NetconfMessage.Malformed.of(e.getMessage(), message);
        }
    }

    private NetconfMessage classify(byte[] xml, boolean repaired, Instant arrival) throws XmlException {
        MessageOutline outline = XmlTokens.read(xml, maxDepth, MessageOutline::of);
        if (!outline.isNotification()) {
            return new NetconfMessage.Other(outline.root(), xml);
        }
        Optional<Instant> stated = outline.eventTime();
        if (stated.isPresent() && outline.hasStandardWrapper()) {
            return new NetconfMessage.Notification(xml, typeOf(outline), stated.get(), false, repaired);
        }
        Instant eventTime = stated.orElse(arrival);
        byte[] standard = NotificationRewrapper.rewrap(xml, maxDepth, eventTime, outline.hasDataWrapper());
        QName type = typeOf(XmlTokens.read(standard, maxDepth, MessageOutline::of));
        return new NetconfMessage.Notification(
                standard, type, eventTime, stated.isEmpty(), repaired || stated.isEmpty());
    }

    private static QName typeOf(MessageOutline outline) throws XmlException {
        QName type = outline.type();
        if (type == null) {
            throw new XmlException("the notification has no content");
        }
        return type;
    }
}
