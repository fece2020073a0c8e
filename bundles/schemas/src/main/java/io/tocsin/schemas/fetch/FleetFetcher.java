package io.tocsin.schemas.fetch;

import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.request.ConnectedDevice;
import io.tocsin.internal.request.DeviceListener;
import io.tocsin.internal.request.DeviceRequestException;
import io.tocsin.internal.request.DeviceRequests;
import io.tocsin.internal.text.Texts;
import io.tocsin.runtime.Backoff;
import io.tocsin.runtime.Failures;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.schemas.store.ModuleSet;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/**
 * Sends the requests that each {@link DeviceFetch} asks for: one at a time to a device, a few at a time to the fleet, and
 * with growing pauses after failures. The listener's methods only leave a note, and all else runs on the executor.
 */
public final class FleetFetcher implements DeviceListener {
    private static final int MAX_REQUESTS_UNDER_WAY = 8;
    private static final int MAX_WAITING_SAMPLES = 4_096;
    private static final int MAX_UNANSWERED_TRIES = 3;
    private static final int FAILURES_BEFORE_PROBLEM = 6;
    private static final Duration MAX_RETRY_DELAY = Duration.ofMinutes(30);

    private final FetchContext context;
    private final DeviceRequests requests;
    private final Map<String, Optional<ConnectedDevice>> connectionChanges = new ConcurrentHashMap<>();
    private final AtomicInteger waitingSamples = new AtomicInteger();
    private final AtomicLong requestCount = new AtomicLong();
    private final Map<String, String> problems = new ConcurrentHashMap<>();
    private final Runnable applyChanges;
    private final Map<String, DeviceState> devices = new HashMap<>();
    private final Map<String, SetFetch> sets = new HashMap<>();

    /** For each set, the one device that is asked for the modules that no event has needed. */
    private final Map<SetFetch, DeviceState> suppliers = new HashMap<>();

    private final Set<DeviceState> ready = new LinkedHashSet<>();
    private int underWay;
    private volatile boolean closed;

    public FleetFetcher(FetchContext context, DeviceRequests requests) {
        this.context = context;
        this.requests = requests;
        this.applyChanges = context.executor().signal(this::applyConnectionChanges);
    }

    @Override
    public void connected(ConnectedDevice device) {
        connectionChanges.put(device.name(), Optional.of(device).filter(ConnectedDevice::fetchSchemas));
        applyChanges.run();
    }

    @Override
    public void disconnected(String device) {
        connectionChanges.put(device, Optional.empty());
        applyChanges.run();
    }

    @Override
    public void firstEventOfType(String name, LogEntry event) {
        if (waitingSamples.get() < MAX_WAITING_SAMPLES) {
            waitingSamples.incrementAndGet();
            EventSample sample = EventSample.of(event);
            context.executor().execute(() -> {
                waitingSamples.decrementAndGet();
                applyConnectionChanges();
                DeviceState device = devices.get(name);
                if (device != null && device.fetch != null) {
                    device.fetch.eventSeen(sample);
                    wake(device);
                    dispatch();
                }
            });
        }
    }

    /** Returns why fetching keeps failing, by the name of the device. Any thread may ask. */
    public Map<String, String> problems() {
        return new TreeMap<>(problems);
    }

    public long requestCount() {
        return requestCount.get();
    }

    /** Tries again what the old limits refused. */
    public void limitsChanged() {
        for (SetFetch set : sets.values()) {
            set.publish();
            set.planRemaining();
        }
        devices.values().forEach(this::wake);
        dispatch();
    }

    /** Forgets the devices that are not connected, and the sets that none of the others has. */
    public void sweep() {
        devices.values().removeIf(device -> device.fetch == null && !device.busy);
        sets.values().forEach(SetFetch::publish);
        sets.values()
                .retainAll(devices.values().stream()
                        .flatMap(device -> device.set().stream())
                        .collect(Collectors.toSet()));
    }

    /** Sends no further request, and hands what has been fetched to the catalog. Any thread may call it. */
    public void close() {
        closed = true;
        context.executor().execute(() -> sets.values().forEach(SetFetch::publish));
    }

    private void applyConnectionChanges() {
        for (String name : List.copyOf(connectionChanges.keySet())) {
            Optional<ConnectedDevice> connected = Objects.requireNonNull(connectionChanges.remove(name));
            DeviceState device = devices.computeIfAbsent(name, DeviceState::new);
            releaseSet(device);
            problems.remove(name);
            Instant listedAt = device.fetch != null ? device.fetch.listedAt() : device.listedAt;
            device.listedAt = listedAt;
            device.fetch = connected
                    .map(each -> new DeviceFetch(context, each, listedAt, this::fetchOf))
                    .orElse(null);
            device.pausedUntil = Instant.MIN;
            wake(device);
        }
        dispatch();
    }

    private SetFetch fetchOf(ModuleSet set) {
        return sets.computeIfAbsent(set.id(), id -> new SetFetch(context, set));
    }

    private void wake(DeviceState device) {
        if (device.fetch != null && !device.busy) {
            ready.add(device);
        }
    }

    private void wakeDevicesOf(SetFetch set) {
        devices.values().stream()
                .filter(device -> device.set().equals(Optional.of(set)))
                .forEach(this::wake);
    }

    /** Lets another device supply the rest of the set. */
    private void releaseSet(DeviceState device) {
        for (SetFetch set : List.copyOf(suppliers.keySet())) {
            if (suppliers.remove(set, device)) {
                set.publish();
                wakeDevicesOf(set);
            }
        }
    }

    private void dispatch() {
        while (!closed && underWay < MAX_REQUESTS_UNDER_WAY && !ready.isEmpty()) {
            DeviceState device = ready.iterator().next();
            ready.remove(device);
            if (device.fetch != null && !device.busy) {
                advance(device, device.fetch);
            }
        }
    }

    private void advance(DeviceState device, DeviceFetch fetch) {
        Instant now = now();
        if (now.isBefore(device.pausedUntil)) {
            device.timer.set(Duration.between(now, device.pausedUntil));
            return;
        }
        boolean rested = !now.isBefore(device.nextBackgroundRequest);
        Optional<DeviceFetch.Step> step = fetch.next(set ->
                rested && suppliers.computeIfAbsent(set, unused -> device).equals(device));
        if (step.isPresent()) {
            send(device, fetch, step.get());
            return;
        }
        if (!fetch.problem().isEmpty()) {
            problems.put(device.name, fetch.problem());
        }
        // A deadline that has passed is waiting for another device's request, whose end wakes this one.
        Stream.of(fetch.deadline(), device.nextBackgroundRequest)
                .filter(due -> due.isAfter(now) && !due.equals(Instant.MAX))
                .min(Comparator.naturalOrder())
                .ifPresent(due -> device.timer.set(Duration.between(now, due)));
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void send(DeviceState device, DeviceFetch fetch, DeviceFetch.Step step) {
        device.busy = true;
        underWay++;
        requestCount.incrementAndGet();
        requests.call(device.name, step.request())
                .whenComplete((reply, failure) ->
                        context.executor().execute(() -> completed(device, fetch, step, reply, failure)));
    }

    private void completed(
            DeviceState device,
            DeviceFetch fetch,
            DeviceFetch.Step step,
            @Nullable Element reply,
            @Nullable Throwable failure) {
        device.busy = false;
        underWay--;
        step.ended();
        try {
            // The answer of a device that has connected again meanwhile may be about its old modules.
            if (fetch.equals(device.fetch) && reply != null) {
                step.answered(reply);
                succeeded(device);
            } else if (fetch.equals(device.fetch)) {
                failed(device, step, Failures.rootCause(Objects.requireNonNull(failure)));
            }
        } catch (IOException e) {
            retryLater(device, "a module cannot be stored: " + e.getMessage());
        }
        if (step.isBackground()) {
            device.nextBackgroundRequest = now().plus(context.pace().get().interval());
        }
        wake(device);
        fetch.set().filter(SetFetch::takeWaiters).ifPresent(this::wakeDevicesOf);
        dispatch();
    }

    private void succeeded(DeviceState device) {
        device.failures = 0;
        device.unansweredTries = 0;
        device.backoff = new Backoff(MAX_RETRY_DELAY, new Random());
        problems.remove(device.name);
    }

    private void failed(DeviceState device, DeviceFetch.Step step, Throwable cause) {
        DeviceRequestException.Kind kind =
                cause instanceof DeviceRequestException known ? known.kind() : DeviceRequestException.Kind.NOT_SENT;
        String reason = Texts.printable(String.valueOf(cause.getMessage()));
        if (kind == DeviceRequestException.Kind.REFUSED) {
            step.refused(reason);
            succeeded(device);
            return;
        }
        if (kind == DeviceRequestException.Kind.UNANSWERED && ++device.unansweredTries >= MAX_UNANSWERED_TRIES) {
            device.unansweredTries = 0;
            step.refused(reason);
        }
        retryLater(device, reason);
    }

    private void retryLater(DeviceState device, String reason) {
        device.pausedUntil = now().plus(device.backoff.failed(now()));
        if (++device.failures >= FAILURES_BEFORE_PROBLEM) {
            problems.put(device.name, reason);
        }
        releaseSet(device);
    }

    private Instant now() {
        return context.clock().instant();
    }

    /** What is remembered about a device from one connection to the next. */
    private final class DeviceState {
        final String name;
        final ResettableTimer timer;
        Backoff backoff = new Backoff(MAX_RETRY_DELAY, new Random());

        /** Is null while the device is not connected. */
        @Nullable
        DeviceFetch fetch;

        Instant listedAt = Instant.MIN;
        Instant pausedUntil = Instant.MIN;
        Instant nextBackgroundRequest = Instant.MIN;
        boolean busy;
        int failures;
        int unansweredTries;

        DeviceState(String name) {
            this.name = name;
            this.timer = context.executor().timer(() -> {
                wake(this);
                dispatch();
            });
        }

        Optional<SetFetch> set() {
            return fetch != null ? fetch.set() : Optional.empty();
        }
    }
}
