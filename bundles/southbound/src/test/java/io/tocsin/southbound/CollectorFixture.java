package io.tocsin.southbound;

import io.tocsin.api.Position;
import io.tocsin.config.ConfigException;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.simulator.DeviceBuilder;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import io.tocsin.southbound.device.CollectedDevice;
import io.tocsin.southbound.device.FleetCollector;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.settings.PushSettings;
import io.tocsin.store.EmbeddedLog;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** A test fixture that runs a collector on a real log, with simulated devices behind real SSH. */
public final class CollectorFixture implements AutoCloseable {
    static final String NAMESPACE = "urn:tocsin:test";

    private static final FilterEngine FILTERS = new DefaultFilterEngine();
    private static final Pattern NUMBER = Pattern.compile("<n>(\\d+)</n>");

    final Simulator simulator = new Simulator();

    private final Path directory;
    private final long messageBudgetBytes;
    private final Map<String, CollectedDevice> devices = new HashMap<>();
    private EmbeddedLog log;
    private ControllableLog controllableLog;
    private FleetCollector collector;

    CollectorFixture(Path directory, long messageBudgetBytes) throws Exception {
        this.directory = directory;
        this.messageBudgetBytes = messageBudgetBytes;
        open();
    }

    /** Returns the settings that these keys would give in {@code io.tocsin.device-NAME.cfg}. */
    public static DeviceSettings settings(String name, Map<String, String> keys) {
        try {
            return DeviceSettings.read(DeviceSettings.KIND.read(name, keys), FILTERS);
        } catch (ConfigException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    static PushSettings pushSettings(String name, Map<String, String> keys) {
        try {
            return PushSettings.read(PushSet.KIND.read(name, keys), FILTERS);
        } catch (ConfigException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    /** Returns the content of a numbered event. */
    static String event(int number) {
        return "<ping xmlns='" + NAMESPACE + "'><n>" + number + "</n></ping>";
    }

    /**
     * Returns the keys with changes applied, which are given as key and value in turn. A null value removes its key.
     */
    static Map<String, String> with(Map<String, String> keys, String... changes) {
        Map<String, String> changed = new HashMap<>(keys);
        for (int i = 0; i < changes.length; i += 2) {
            changed.put(changes[i], changes[i + 1]);
        }
        changed.values().removeIf(Objects::isNull);
        return changed;
    }

    static ConditionFactory waitUntil(String expectation) {
        return Awaitility.await(expectation)
                .atMost(Duration.ofSeconds(60))
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(5))
                .dontCatchUncaughtExceptions()
                .pollInSameThread();
    }

    FleetCollector collector() {
        return collector;
    }

    ControllableLog controllableLog() {
        return controllableLog;
    }

    /** Configures a device, in place of any with that name. */
    CollectedDevice configure(String name, Map<String, String> keys, String... changes) {
        Optional.ofNullable(devices.remove(name)).ifPresent(CollectedDevice::close);
        Map<String, String> all = with(with(keys, "reconnect.max", "50ms"), changes);
        devices.put(name, collector.add(settings(name, all)));
        return devices.get(name);
    }

    /** Starts a device and waits until it is subscribed to. */
    SimulatedDevice attach(String name, DeviceBuilder builder, String... changes) throws IOException {
        SimulatedDevice device = builder.start();
        configure(name, device.configuration(), changes);
        awaitState(name, DeviceStatus.State.SUBSCRIBED);
        return device;
    }

    /** Closes the collector and the log, and opens them again without devices. */
    void restart() throws Exception {
        collector.close();
        log.close();
        devices.clear();
        open();
    }

    DeviceStatus status(String name) {
        return devices.get(name).status();
    }

    void awaitState(String name, DeviceStatus.State state) {
        waitUntil(name + " is " + state).until(() -> status(name), status -> status.state() == state);
    }

    String awaitError(String name, String part) {
        return waitUntil("the error of " + name + " has " + part)
                .until(() -> status(name).error().orElse(""), error -> error.contains(part));
    }

    /** Returns all stored events of this source, except the changes of its state. */
    List<LoggedEvent> stored(String name) {
        return all(name).stream()
                .filter(event -> !event.type().getLocalPart().equals("device-state"))
                .toList();
    }

    List<LoggedEvent> all(String name) {
        List<LoggedEvent> events = new ArrayList<>();
        Position head = log.head();
        LogReader reader = log.read(log.tail(), new LogSelection(name::equals, Instant.MIN, Instant.MAX));
        try {
            for (boolean done = false; !done; ) {
                LogPage page = reader.next(head);
                events.addAll(page.events());
                done = page.done();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return events;
    }

    /**
     * Waits until the numbered event is stored. Returns the number of each stored event, or its type if it has none.
     */
    List<String> awaitEventsThrough(String name, int last) {
        return waitUntil("event " + last + " of " + name + " is stored")
                .until(
                        () -> stored(name).stream().map(CollectorFixture::label).toList(),
                        all -> all.contains("" + last));
    }

    List<LoggedEvent> awaitStored(String name, int count) {
        return waitUntil(count + " events of " + name + " are stored")
                .until(() -> stored(name), all -> all.size() >= count);
    }

    @Override
    public void close() {
        controllableLog.releaseWrites();
        collector.close();
        simulator.close();
        log.close();
    }

    private void open() throws Exception {
        log = EmbeddedLog.open(directory, Clock.systemUTC());
        controllableLog = new ControllableLog(log);
        collector = new FleetCollector(controllableLog, FILTERS, Clock.systemUTC(), messageBudgetBytes);
    }

    private static String label(LoggedEvent event) {
        Matcher number = NUMBER.matcher(event.xml());
        return number.find() ? number.group(1) : event.type().getLocalPart();
    }
}
