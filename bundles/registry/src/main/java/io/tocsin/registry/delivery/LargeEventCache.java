package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LoggedEvent;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.CRC32C;

/**
 * Makes all subscriptions that read the same large event from the log share one copy of its bytes. It refers to them
 * weakly, so it keeps no event in memory that nobody uses. It is thread-safe.
 */
final class LargeEventCache {
    /** An event of more bytes than this is large. */
    private static final int THRESHOLD = 32 << 10;

    private static final int MAX_ENTRIES = 1024;

    private record SharedEvent(String source, LogEntry entry, Position position) implements LoggedEvent {}

    /** By checksum, since two readers of a Kafka log may give one event different positions. The oldest comes first. */
    private final Map<Long, WeakReference<byte[]>> byChecksum = new LinkedHashMap<>();

    static boolean isLarge(LoggedEvent event) {
        return event.entry().xml().length > THRESHOLD;
    }

    /** Returns an equal page, whose large events use the bytes that are in memory already, where there are any. */
    LogPage share(LogPage page) {
        for (LoggedEvent event : page.events()) {
            if (isLarge(event)) {
                return new LogPage(
                        page.gap(), page.events().stream().map(this::share).toList(), page.end(), page.done());
            }
        }
        return page;
    }

    private LoggedEvent share(LoggedEvent event) {
        if (!isLarge(event)) {
            return event;
        }
        LogEntry entry = event.entry();
        CRC32C checksum = new CRC32C();
        checksum.update(entry.xml());
        byte[] shared = intern(checksum.getValue(), entry.xml());
        return new SharedEvent(
                event.source(),
                new LogEntry(
                        shared, entry.type(), entry.eventTime(), entry.receivedTime(), entry.feed(), entry.telemetry()),
                event.position());
    }

    private synchronized byte[] intern(long checksum, byte[] xml) {
        WeakReference<byte[]> reference = byChecksum.get(checksum);
        byte[] known = reference == null ? null : reference.get();
        if (known != null && Arrays.equals(known, xml)) {
            return known;
        }
        byChecksum.put(checksum, new WeakReference<>(xml));
        if (byChecksum.size() > MAX_ENTRIES) {
            byChecksum.remove(byChecksum.keySet().iterator().next());
        }
        return xml;
    }
}
