package io.tocsin.alarms.upkeep;

import io.tocsin.alarms.engine.AlarmEngine;
import io.tocsin.alarms.rules.AlarmModel;
import io.tocsin.alarms.rules.RuleSet;
import io.tocsin.alarms.table.AlarmTable;
import io.tocsin.api.Registration;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.request.ConnectedDevice;
import io.tocsin.internal.request.DeviceListener;
import io.tocsin.internal.request.DeviceRequests;
import io.tocsin.internal.text.Texts;
import io.tocsin.runtime.Backoff;
import io.tocsin.runtime.Failures;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the alarm lists of the devices that this node collects from, after they have missed events. The reply is stored
 * as an event, so the table gets it in order with the device's others. It is thread-safe.
 */
public final class AlarmListReader implements AlarmEngine.Task, DeviceListener, AutoCloseable {
    private static final int MAX_REQUESTS = 16;
    private static final int MAX_PROBLEMS = 5;
    private static final Duration MAX_RETRY_DELAY = Duration.ofMinutes(10);

    /** What is known of one connection of a device. */
    private static final class Connection {
        final ConnectedDevice device;
        final Backoff backoff = new Backoff(MAX_RETRY_DELAY, new Random());
        volatile boolean busy;
        volatile Instant handledGap = Instant.MIN;
        volatile Instant retryAt = Instant.MIN;
        volatile String error = "";

        Connection(ConnectedDevice device) {
            this.device = device;
        }
    }

    private final EventLog log;
    private final Clock clock;
    private final Map<String, Connection> connections = new ConcurrentHashMap<>();
    private final Semaphore requestsLeft = new Semaphore(MAX_REQUESTS);
    private volatile @Nullable DeviceRequests requests;
    private Registration listening = () -> {};

    public AlarmListReader(EventLog log, Clock clock) {
        this.log = log;
        this.clock = clock;
    }

    public synchronized void use(DeviceRequests service) {
        close();
        requests = service;
        listening = service.listen(this);
    }

    public synchronized void stopUsing(DeviceRequests service) {
        if (service.equals(requests)) {
            close();
        }
    }

    @Override
    public synchronized void close() {
        listening.close();
        requests = null;
        connections.clear();
    }

    @Override
    public void connected(ConnectedDevice device) {
        connections.put(device.name(), new Connection(device));
    }

    @Override
    public void disconnected(String device) {
        connections.remove(device);
    }

    @Override
    public void run(AlarmTable table, RuleSet rules, boolean announcing) {
        DeviceRequests service = requests;
        List<AlarmModel> models = Stream.of(AlarmModel.values())
                .filter(model -> rules.has(model.module()))
                .toList();
        if (service == null || models.isEmpty()) {
            return;
        }
        Instant now = clock.instant();
        for (Connection connection : connections.values()) {
            Optional<Instant> gap = table.unsettledGap(connection.device.name());
            if (gap.isPresent()
                    && !connection.busy
                    && !gap.get().equals(connection.handledGap)
                    && !now.isBefore(connection.retryAt)
                    && requestsLeft.tryAcquire()) {
                read(new AlarmListRequest(service, connection.device, models), connection, gap.get());
            }
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The last stage deals with every outcome.
    private void read(AlarmListRequest request, Connection connection, Instant gap) {
        connection.busy = true;
        CompletableFuture.completedFuture(request)
                .thenCompose(ready -> ready.send(gap, clock))
                .thenCompose(event -> event.isEmpty()
                        ? CompletableFuture.completedFuture(log.head())
                        : log.append(connection.device.name(), List.of(event.get())))
                .whenComplete((stored, failure) -> {
                    if (failure == null) {
                        connection.handledGap = gap;
                        connection.error = "";
                    } else {
                        Instant now = clock.instant();
                        connection.retryAt = now.plus(connection.backoff.failed(now));
                        connection.error =
                                String.valueOf(Failures.rootCause(failure).getMessage());
                    }
                    connection.busy = false;
                    requestsLeft.release();
                });
    }

    /** Returns a sentence for each of a few devices whose list cannot be read. */
    public List<String> problems(Predicate<String> visible) {
        return connections.values().stream()
                .filter(connection -> !connection.error.isEmpty() && visible.test(connection.device.name()))
                .map(connection -> "The alarms of " + Texts.quote(connection.device.name())
                        + " stay uncertain, because its alarm list cannot be read: "
                        + Texts.printable(connection.error))
                .sorted()
                .limit(MAX_PROBLEMS)
                .toList();
    }
}
