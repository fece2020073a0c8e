package io.tocsin.protocol.event;

import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.Utf8;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlText;
import io.tocsin.protocol.xml.XmlTokens;
import io.tocsin.protocol.xml.XmlWriter;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Optional;
import javax.xml.namespace.QName;

/**
 * Checks a message and says what it is. A regular notification takes one streaming pass and is not copied; anything
 * else is decoded, repaired where that loses nothing, and checked again. Thread-safe.
 */
public final class MessageReader {
    /** Decoding and rewriting a message holds many copies of it, some with two bytes for each character. */
    private static final int HEAP_BYTES_PER_REPAIRED_BYTE = 24;

    private final int maxDepth;
    private final Optional<ZoneId> zone;
    private final long heapBytes;

    public MessageReader(int maxDepth) {
        this(maxDepth, Optional.empty());
    }

    /** Makes a reader that takes an event time without an offset as the local time of a zone, if one is given. */
    public MessageReader(int maxDepth, Optional<ZoneId> zone) {
        this(maxDepth, zone, Runtime.getRuntime().maxMemory());
    }

    MessageReader(int maxDepth, Optional<ZoneId> zone, long heapBytes) {
        this.maxDepth = maxDepth;
        this.zone = zone;
        this.heapBytes = heapBytes;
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
            requireHeapToRepair(message);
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
        Optional<Instant> stated = Rfc3339.parse(outline.timeText());
        if (stated.isPresent() && outline.hasStandardWrapper()) {
            return new NetconfMessage.Notification(xml, typeOf(outline), stated.get(), false, repaired);
        }
        requireHeapToRepair(xml);
        Optional<Instant> read = Rfc3339.parse(outline.timeText(), zone);
        Instant eventTime = read.orElse(arrival);
        XmlWriter wrapper = stated.isPresent()
                ? Notifications.start(eventTime)
                : Notifications.start(eventTime, outline.timeText().strip());
        byte[] standard = NotificationRewrapper.rewrap(xml, maxDepth, wrapper, outline.contentWrappers());
        QName type = typeOf(XmlTokens.read(standard, maxDepth, MessageOutline::of));
        return new NetconfMessage.Notification(standard, type, eventTime, read.isEmpty(), repaired || read.isEmpty());
    }

    /** Running out of memory would end the session, and the replay would bring the same message again for ever. */
    private void requireHeapToRepair(byte[] message) throws XmlException {
        long needed = (long) message.length * HEAP_BYTES_PER_REPAIRED_BYTE;
        if (needed > heapBytes) {
            throw new XmlException("the message of " + message.length + " bytes is not a regular notification in UTF-8,"
                    + " and repairing it needs a heap of " + ((needed >> 20) + 1) + " MiB");
        }
    }

    private static QName typeOf(MessageOutline outline) throws XmlException {
        QName type = outline.type();
        if (type == null) {
            throw new XmlException("the notification has no content");
        }
        return type;
    }
}
