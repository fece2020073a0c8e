package io.tocsin.southbound.device;

import io.tocsin.internal.status.DeviceStatus;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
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

    /** An event shows in the count only once it can be read. */
    private final AtomicLong writtenEvents = new AtomicLong();

    private volatile DeviceStatus.Counters published = counters();
    private volatile Optional<Instant> publishedLastEvent = Optional.empty();

    void publish() {
        published = counters();
        publishedLastEvent = Optional.ofNullable(lastEvent);
    }

    DeviceStatus.Counters published() {
        DeviceStatus.Counters now = published;
        return new DeviceStatus.Counters(
                writtenEvents.get(),
                now.bytes(),
                now.reconnects(),
                now.repeats(),
                now.gaps(),
                now.rejected(),
                now.repaired());
    }

    /** Notes that the log has written the events up to a count. Any thread may call this. */
    void written(long eventCount) {
        writtenEvents.accumulateAndGet(eventCount, Math::max);
    }

    Optional<Instant> publishedLastEvent() {
        return publishedLastEvent;
    }

    private DeviceStatus.Counters counters() {
        return new DeviceStatus.Counters(events, bytes, reconnects, repeats, gaps, rejected, repaired);
    }
}
