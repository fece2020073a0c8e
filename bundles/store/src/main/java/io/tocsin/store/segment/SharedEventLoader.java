package io.tocsin.store.segment;

import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Lets the writer and all readers share one copy of a large event for as long as any of them holds it. The references
 * are weak, so the cache itself keeps no event in memory.
 */
final class SharedEventLoader {
    /** From this size on, events are shared, and neither they nor their batches are copied through a buffer. */
    static final int MIN_BYTES = 1 << 20;

    private final Map<LogPosition, WeakReference<byte[]>> xmlByPosition = new ConcurrentHashMap<>();

    /** Reads an event's XML from the disk. */
    interface Loader {
        byte[] load() throws DamageException;
    }

    /** Remembers the XML of the event that follows a position. */
    void put(LogPosition position, byte[] xml) {
        xmlByPosition.values().removeIf(reference -> reference.refersTo(null));
        xmlByPosition.put(position, new WeakReference<>(xml));
    }

    /** Returns the shared copy, or loads it. Readers take turns, so that two never load the same event. */
    synchronized byte[] get(LogPosition position, Loader loader) throws DamageException {
        WeakReference<byte[]> reference = xmlByPosition.get(position);
        byte[] xml = reference == null ? null : reference.get();
        if (xml == null) {
            xml = loader.load();
            put(position, xml);
        }
        return xml;
    }
}
