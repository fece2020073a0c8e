package io.tocsin.southbound;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigHandler;
import io.tocsin.config.Labels;
import io.tocsin.config.Settings;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.status.DeviceDirectory;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.internal.status.ManagedDevices;
import io.tocsin.internal.status.ProblemSource;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.event.TocsinEvents;
import io.tocsin.southbound.ListedDevice.Definition;
import io.tocsin.southbound.ListedDevice.Phase;
import io.tocsin.southbound.device.CollectedDevice;
import io.tocsin.southbound.device.FleetCollector;
import io.tocsin.southbound.settings.DeviceSettings;
import java.time.Clock;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * All configured devices, wherever their definitions come from. A device whose connection keys change gets a new
 * collector, which resumes where the old one ended; a change of its labels or origin leaves the connection alone. A
 * device that is disabled, or whose definition is wrong, is listed without a collector. Thread-safe.
 */
final class DeviceSet implements ConfigHandler, ManagedDevices, ProblemSource, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceSet.class);

    private final FleetCollector collector;
    private final EventLog log;
    private final FilterEngine filters;
    private final DeviceDirectory directory;
    private final Clock clock;
    private final DeviceOverrides overrides;
    private final Map<String, ListedDevice> members = new ConcurrentHashMap<>();
    private final DeviceHints deviceHints = new DeviceHints();

    DeviceSet(FleetCollector collector, EventLog log, FilterEngine filters, DeviceDirectory directory, Clock clock) {
        this.collector = collector;
        this.log = log;
        this.filters = filters;
        this.directory = directory;
        this.clock = clock;
        overrides = new DeviceOverrides(log.state(), this::overrideChanged);
        reloadOverrides();
    }

    /** Reads which devices have been disabled or enabled, perhaps on another node. It blocks on I/O. */
    void reloadOverrides() {
        overrides.reload(this::isConfiguredEnabled);
    }

    @Override
    public void apply(Settings settings) throws ConfigException {
        // The streams and rules that choose the device must know of it before its first event is stored.
        directory.refresh();
        DeviceSettings checked = DeviceSettings.read(settings, filters);
        Map<String, String> connectionValues = new HashMap<>(settings.values());
        connectionValues.keySet().removeIf(key -> key.equals("enabled") || key.startsWith(Labels.FAMILY));
        ListedDevice device = define(
                checked.name(),
                new Definition(
                        settings.file().origin(),
                        Labels.of(settings),
                        settings.flag("enabled"),
                        Optional.of(checked),
                        "",
                        connectionValues));
        deviceHints.put(settings, checked, device);
    }

    @Override
    public void reject(ConfigDefinition definition, ConfigException problem) {
        ConfigFile file = definition.file();
        deviceHints.remove(file.name());
        define(
                file.name(),
                new Definition(
                        file.origin(), Labels.of(definition), true, Optional.empty(), problem.getMessage(), Map.of()));
    }

    @Override
    public void remove(ConfigFile file) {
        deviceHints.remove(file.name());
        stop(file.name());
    }

    @Override
    public List<ConfigException> hints() {
        return deviceHints.current();
    }

    @Override
    public Collection<ManagedDevice> all() {
        return Collections.unmodifiableCollection(members.values());
    }

    @Override
    public Optional<ManagedDevice> find(String name) {
        return Optional.ofNullable(members.get(name));
    }

    @Override
    public List<String> problems() {
        return overrides.problems();
    }

    @Override
    public synchronized void close() {
        List.copyOf(members.keySet()).forEach(this::stop);
    }

    private synchronized ListedDevice define(String name, Definition definition) {
        ListedDevice member = members.get(name);
        if (member != null) {
            member.enter(nextPhase(name, definition, member.phase()));
            return member;
        }
        ListedDevice device = new ListedDevice(name, collector, overrides, start(name, definition));
        members.put(name, device);
        return device;
    }

    private Phase nextPhase(String name, Definition definition, Phase old) {
        boolean disabled = !overrides.isEnabled(name, definition.enabled());
        if (disabled == old.disabled()
                && (disabled
                        || definition.connectionValues().equals(old.definition().connectionValues()))) {
            return new Phase(definition, disabled, old.collected(), old.since());
        }
        boolean collectedHere = old.collected()
                .filter(device -> device.status().state() != DeviceStatus.State.STANDBY)
                .isPresent();
        old.collected().ifPresent(CollectedDevice::close);
        if (disabled && collectedHere) {
            announceDisabled(name);
        }
        return start(name, definition);
    }

    private Phase start(String name, Definition definition) {
        boolean disabled = !overrides.isEnabled(name, definition.enabled());
        return new Phase(
                definition,
                disabled,
                disabled ? Optional.empty() : definition.settings().map(collector::add),
                clock.instant());
    }

    /** Without this event, the device's last word in the log would be that it is subscribed, or that it has failed. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private void announceDisabled(String name) {
        LOG.info("Device {} is disabled", Texts.printable(name));
        log.append(name, List.of(TocsinEvents.deviceState(clock.instant(), "disabled", Optional.empty())))
                .whenComplete((position, failure) -> {
                    if (failure != null) {
                        LOG.warn(
                                "Could not store that device {} is disabled: {}",
                                Texts.printable(name),
                                failure.toString());
                    }
                });
    }

    private synchronized void overrideChanged(String name) {
        Optional.ofNullable(members.get(name))
                .ifPresent(member -> define(name, member.phase().definition()));
    }

    private synchronized boolean isConfiguredEnabled(String name) {
        return Optional.ofNullable(members.get(name))
                .map(member -> member.phase().definition())
                .filter(definition -> definition.settings().isPresent() && definition.enabled())
                .isPresent();
    }

    private synchronized void stop(String name) {
        ListedDevice member = members.remove(name);
        if (member != null) {
            member.phase().collected().ifPresent(CollectedDevice::close);
        }
    }
}
