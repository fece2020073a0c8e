package io.tocsin.southbound;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigHandler;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.southbound.device.CollectedDevice;
import io.tocsin.southbound.device.FleetCollector;
import io.tocsin.southbound.settings.DeviceConfig;
import io.tocsin.southbound.settings.DeviceSettings;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * All configured devices, wherever their definitions come from. A device whose values change is replaced by a new one,
 * which resumes where the old one ended. A device whose definition is wrong is listed as invalid.
 */
final class DeviceSet implements ConfigHandler, AutoCloseable {
    static final ConfigKind KIND = ConfigKind.named("io.tocsin.device", DeviceConfig.class);

    /** The settings are absent for an invalid device. */
    private record Member(Optional<Settings> settings, Registration stop) {}

    private final FleetCollector collector;
    private final FilterEngine filters;
    private final Clock clock;
    private final Function<ManagedDevice, Registration> publisher;
    private final Map<String, Member> members = new ConcurrentHashMap<>();
    private final DeviceHints deviceHints = new DeviceHints();

    /** The publisher shows a device to the rest of Tocsin until its result is closed. */
    DeviceSet(
            FleetCollector collector,
            FilterEngine filters,
            Clock clock,
            Function<ManagedDevice, Registration> publisher) {
        this.collector = collector;
        this.filters = filters;
        this.clock = clock;
        this.publisher = publisher;
    }

    /** Returns whether a device is defined, rightly or wrongly. Any thread may ask. */
    boolean contains(String name) {
        return members.containsKey(name);
    }

    @Override
    public void apply(Settings settings) throws ConfigException {
        String name = settings.file().name();
        if (Optional.ofNullable(members.get(name))
                .flatMap(Member::settings)
                .filter(settings::hasSameValues)
                .isPresent()) {
            return;
        }
        DeviceSettings checked = DeviceSettings.read(settings, filters);
        stop(name);
        CollectedDevice device = collector.add(checked);
        Registration published = publisher.apply(device);
        members.put(name, new Member(Optional.of(settings), () -> {
            published.close();
            device.close();
        }));
        deviceHints.put(settings, checked, device);
    }

    @Override
    public void reject(ConfigDefinition definition, ConfigException problem) {
        String name = definition.file().name();
        stop(name);
        ManagedDevice invalid = new InvalidDevice(name, problem.getMessage(), clock.instant());
        members.put(name, new Member(Optional.empty(), publisher.apply(invalid)));
    }

    @Override
    public void remove(ConfigFile file) {
        stop(file.name());
    }

    @Override
    public List<ConfigException> hints() {
        return deviceHints.current();
    }

    @Override
    public void close() {
        List.copyOf(members.keySet()).forEach(this::stop);
    }

    private void stop(String name) {
        deviceHints.remove(name);
        Optional.ofNullable(members.remove(name))
                .ifPresent(member -> member.stop().close());
    }
}
