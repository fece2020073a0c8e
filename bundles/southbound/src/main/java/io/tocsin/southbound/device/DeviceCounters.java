package io.tocsin.southbound.device;

import io.tocsin.internal.status.DeviceStatus;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A device's counters. They are updated on its executor, and published to other threads once for each batch. */
final class DeviceCounters {
    long events;
    long bytes;
    long reconnects;
    long repeats;
    long gaps;
    long rejected;
    long repaired;

    @Nullable
    Instant lastEvent;

    private volatile DeviceStatus.Counters published = counters();
    private volatile Optional<Instant> publishedLastEvent = Optional.empty();

    void publish() {
        published = counters();
        publishedLastEvent = Optional.ofNullable(lastEvent);
    }

    DeviceStatus.Counters published() {
        return published;
    }

    Optional<Instant> publishedLastEvent() {
        return publishedLastEvent;
    }

    private DeviceStatus.Counters counters() {
        return new DeviceStatus.Counters(events, bytes, reconnects, repeats, gaps, rejected, repaired);
    }
}
