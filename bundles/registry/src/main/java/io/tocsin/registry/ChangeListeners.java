package io.tocsin.registry;

import io.tocsin.api.Registration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A set of listeners to changes. If one throws, the others are still called. Thread-safe. */
final class ChangeListeners<T> {
    private static final Logger LOG = LoggerFactory.getLogger(ChangeListeners.class);

    private final Map<Object, Consumer<T>> listeners = new ConcurrentHashMap<>();

    Registration add(Consumer<T> listener) {
        Object key = new Object();
        listeners.put(key, listener);
        return () -> listeners.remove(key);
    }

    void notifyListeners(T change) {
        for (Consumer<T> listener : listeners.values()) {
            try {
                listener.accept(change);
            } catch (RuntimeException e) {
                LOG.error("A listener to the registry failed", e);
            }
        }
    }
}
