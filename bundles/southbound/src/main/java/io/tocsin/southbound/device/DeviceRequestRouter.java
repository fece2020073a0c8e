package io.tocsin.southbound.device;

import io.tocsin.api.Registration;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.request.ConnectedDevice;
import io.tocsin.internal.request.DeviceListener;
import io.tocsin.internal.request.DeviceRequestException;
import io.tocsin.internal.request.DeviceRequests;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.w3c.dom.Element;

/** Knows which devices can take requests, passes each request to its device, and tells the listeners. Thread-safe. */
final class DeviceRequestRouter implements DeviceRequests {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceRequestRouter.class);

    private record Route(ConnectedDevice device, RequestConnection connection) {}

    private final Map<String, Route> routes = new ConcurrentHashMap<>();
    private final List<DeviceListener> listeners = new CopyOnWriteArrayList<>();
    private final Map<List<String>, WeakReference<List<String>>> hellos = new WeakHashMap<>();
    private final AtomicInteger listenersAdded = new AtomicInteger();

    @Override
    public synchronized Registration listen(DeviceListener listener) {
        routes.values().forEach(route -> listener.connected(route.device()));
        listeners.add(listener);
        listenersAdded.incrementAndGet();
        return () -> listeners.remove(listener);
    }

    @Override
    public CompletableFuture<Element> call(String device, String operation) {
        Route route = routes.get(device);
        return route != null
                ? route.connection().call(operation)
                : CompletableFuture.failedFuture(new DeviceRequestException(
                        DeviceRequestException.Kind.NOT_SENT, "the device is not subscribed to"));
    }

    /** Returns one list for all devices with the same hello, which can have a thousand capabilities. */
    synchronized List<String> share(List<String> capabilities) {
        WeakReference<List<String>> known = hellos.get(capabilities);
        List<String> shared = known != null ? known.get() : null;
        if (shared != null) {
            return shared;
        }
        hellos.put(capabilities, new WeakReference<>(capabilities));
        return capabilities;
    }

    synchronized void connected(ConnectedDevice device, RequestConnection connection) {
        routes.put(device.name(), new Route(device, connection));
        tell(listener -> listener.connected(device));
    }

    /** Does nothing if a newer collector of that name has taken the device's place. */
    synchronized void disconnected(String device, RequestConnection connection) {
        Route route = routes.get(device);
        if (route != null && route.connection().equals(connection)) {
            routes.remove(device);
            tell(listener -> listener.disconnected(device));
        }
    }

    void firstEventOfType(String device, LogEntry event) {
        tell(listener -> listener.firstEventOfType(device, event));
    }

    /** Returns a number that changes with each new listener, to which every type of event is new again. */
    int listenersAdded() {
        return listenersAdded.get();
    }

    private void tell(Consumer<DeviceListener> news) {
        for (DeviceListener listener : listeners) {
            try {
                news.accept(listener);
            } catch (RuntimeException e) {
                LOG.error(
                        "{} failed, and collecting goes on", listener.getClass().getName(), e);
            }
        }
    }
}
