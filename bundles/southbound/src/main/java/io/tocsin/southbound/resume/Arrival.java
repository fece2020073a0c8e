package io.tocsin.southbound.resume;

import io.tocsin.protocol.event.NetconfMessage;
import java.time.Instant;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A message that may have a place in the device's log: an event, or something unreadable, which a replay repeats too.
 *
 * @param time the device's own event time; null if it gave none
 * @param fingerprint equal for a message and its replayed copy
 */
public record Arrival(NetconfMessage message, @Nullable Instant time, int fingerprint, int size, Instant received) {
    /** From a message and the bytes that it was read from. */
    public static Arrival of(NetconfMessage message, byte[] sent, Instant received) {
        byte[] identity = sent;
        Instant time = null;
        if (message instanceof NetconfMessage.Notification event && !event.timeReplaced()) {
            identity = event.xml();
            time = event.eventTime();
        }
        CRC32C checksum = new CRC32C();
        checksum.update(identity);
        return new Arrival(message, time, (int) checksum.getValue(), identity.length, received);
    }

    boolean isBefore(Instant bound) {
        return time != null && time.isBefore(bound);
    }
}
