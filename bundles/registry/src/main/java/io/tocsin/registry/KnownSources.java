package io.tocsin.registry;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * The sources that are known to exist: the configured devices, and the sources that have published in this run. They
 * serve only to find mistakes in lists of sources, so the published ones are remembered up to a limit. Thread-safe.
 */
public final class KnownSources {
    private static final int MAX_PUBLISHERS = 10_000;

    private final Set<String> devices = ConcurrentHashMap.newKeySet();
    private final Set<String> publishers = ConcurrentHashMap.newKeySet();
    private final AtomicLong version = new AtomicLong();

    /** Returns a number that changes whenever the sources do. */
    public long version() {
        return version.get();
    }

    public boolean contains(String source) {
        return devices.contains(source) || publishers.contains(source);
    }

    public Stream<String> all() {
        return Stream.concat(devices.stream(), publishers.stream());
    }

    void addDevice(String name) {
        devices.add(name);
        version.incrementAndGet();
    }

    void removeDevice(String name) {
        devices.remove(name);
        version.incrementAndGet();
    }

    void addPublisher(String source) {
        if (!publishers.contains(source) && publishers.size() < MAX_PUBLISHERS && publishers.add(source)) {
            version.incrementAndGet();
        }
    }
}
