package io.tocsin.protocol.event;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlTokens;
import java.util.Optional;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;

/**
 * What an event has in common with its replayed copy. A device may print the copy with other prefixes or white space,
 * and may number it anew, so the hash covers only the names, attributes and text of the content. It leaves out the
 * event time, which is compared as an instant.
 *
 * <p>Checkpoints store the hash, so the way in which it is computed must never change.
 *
 * @param deviceTime the device's own text for the event time, if that was not an RFC 3339 time
 */
public record EventFingerprint(long hash, Optional<String> deviceTime) {
    /** Parsing the text of a larger event would copy it several times. */
    private static final int MAX_PARSED_BYTES = 1 << 20;

    /** A large event's time and headers are among its first bytes, and are left out by hashing only the last ones. */
    private static final int HASHED_BYTES_OF_LARGE_EVENT = MAX_PARSED_BYTES - (16 << 10);

    private static final long FNV_OFFSET = 0xCBF29CE484222325L;
    private static final long FNV_PRIME = 0x100000001B3L;

    /** Takes a notification that {@link MessageReader} has passed. */
    public static EventFingerprint of(byte[] notification) {
        try {
            return XmlTokens.read(notification, Integer.MAX_VALUE, tokens -> {
                Optional<String> deviceTime = Optional.empty();
                long hash = FNV_OFFSET;
                for (int kind = tokens.next(); kind != XMLStreamConstants.END_DOCUMENT; kind = tokens.next()) {
                    boolean child = kind == XMLStreamConstants.START_ELEMENT && tokens.depth() == 2;
                    if (child && MessageOutline.isEventTime(tokens)) {
                        deviceTime = deviceTime(tokens);
                        skipElement(tokens);
                    } else if (child && MessageOutline.isHeader(tokens)) {
                        skipElement(tokens);
                    } else if (child && notification.length > MAX_PARSED_BYTES) {
                        hash = hashEnd(notification);
                        break;
                    } else {
                        hash = hashToken(hash, kind, tokens);
                    }
                }
                return new EventFingerprint(hashText(hash, deviceTime.orElse("")), deviceTime);
            });
        } catch (XmlException e) {
            throw new IllegalArgumentException("a checked notification is not well-formed", e);
        }
    }

    private static Optional<String> deviceTime(XmlTokens eventTime) {
        return eventTime.attributes().stream()
                .filter(attribute -> attribute.namespace().equals(Namespaces.TOCSIN)
                        && attribute.localName().equals(Notifications.DEVICE_TIME))
                .map(XmlTokens.Attribute::value)
                .findFirst();
    }

    private static void skipElement(XmlTokens tokens) throws XMLStreamException, XmlException {
        while (tokens.depth() > 1) {
            tokens.next();
        }
    }

    private static long hashToken(long hash, int kind, XmlTokens tokens) {
        return switch (kind) {
            case XMLStreamConstants.START_ELEMENT -> {
                // A sum does not depend on the order of the attributes.
                long attributes = 0;
                for (XmlTokens.Attribute attribute : tokens.attributes()) {
                    long name = hashText(hashText(FNV_OFFSET, attribute.namespace()), attribute.localName());
                    attributes += hashText(mix(name, '='), attribute.value());
                }
                yield mix(hashText(hashText(mix(hash, '<'), tokens.namespace()), tokens.localName()), attributes);
            }
            case XMLStreamConstants.END_ELEMENT -> mix(hash, '>');
            case XMLStreamConstants.CHARACTERS, XMLStreamConstants.CDATA -> hashText(hash, tokens.text());
            default -> hash;
        };
    }

    private static long hashText(long start, String text) {
        long hash = start;
        for (int i = 0; i < text.length(); i++) {
            hash = text.charAt(i) > ' ' ? mix(hash, text.charAt(i)) : hash;
        }
        return hash;
    }

    private static long hashEnd(byte[] notification) {
        long hash = FNV_OFFSET;
        for (int i = notification.length - HASHED_BYTES_OF_LARGE_EVENT; i < notification.length; i++) {
            hash = mix(hash, notification[i]);
        }
        return hash;
    }

    private static long mix(long hash, long value) {
        return (hash ^ value) * FNV_PRIME;
    }
}
