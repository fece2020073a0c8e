package io.tocsin.southbound.resume;

import io.tocsin.protocol.event.EventFingerprint;
import io.tocsin.protocol.event.NetconfMessage;
import io.tocsin.protocol.event.TocsinEvents;
import java.time.Instant;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** A message from a subscription: an event, or something unreadable, which a replay repeats too. */
public final class Arrival {
    private final NetconfMessage message;
    private final byte[] sent;
    private final Instant received;
    private @Nullable EventKey key;

    /** Takes a message with the bytes that it was read from. */
    public Arrival(NetconfMessage message, byte[] sent, Instant received) {
        this.message = message;
        this.sent = sent;
        this.received = received;
    }

    public NetconfMessage message() {
        return message;
    }

    public Instant received() {
        return received;
    }

    /** Returns the event time that the device gave, or null if it gave none that can be read. */
    public @Nullable Instant time() {
        return message instanceof NetconfMessage.Notification event && !event.timeReplaced() ? event.eventTime() : null;
    }

    /** Returns the checksum by which a checkpoint of format 1 knows a message. */
    public int checksum() {
        CRC32C checksum = new CRC32C();
        checksum.update(message instanceof NetconfMessage.Notification event && time() != null ? event.xml() : sent);
        return (int) checksum.getValue();
    }

    boolean isMalformed() {
        return message instanceof NetconfMessage.Malformed;
    }

    /** Returns the key that an event whose time was read in a configured zone had before that zone was configured. */
    @Nullable
    EventKey keyWithoutZone() {
        if (time() == null || !(message instanceof NetconfMessage.Notification event)) {
            return null;
        }
        EventFingerprint fingerprint = EventFingerprint.of(event.xml());
        return fingerprint.deviceTime().isPresent() ? EventKey.of(null, fingerprint) : null;
    }

    int size() {
        return sent.length;
    }

    /** This parses the event, so it is asked of few live ones. */
    EventKey key() {
        if (key == null) {
            byte[] stored = message instanceof NetconfMessage.Malformed malformed
                    ? TocsinEvents.messageRejected(received, malformed).xml()
                    : ((NetconfMessage.Notification) message).xml();
            key = EventKey.of(time(), EventFingerprint.of(stored));
        }
        return key;
    }
}
