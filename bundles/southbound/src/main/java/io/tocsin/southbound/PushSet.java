package io.tocsin.southbound;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigHandler;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.LabelSelector;
import io.tocsin.config.Labels;
import io.tocsin.config.Settings;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.text.Texts;
import io.tocsin.southbound.device.FleetCollector;
import io.tocsin.southbound.settings.PushConfig;
import io.tocsin.southbound.settings.PushSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * Applies the files {@code io.tocsin.push-NAME.cfg}. Each runs at the devices that it chooses now, so it follows
 * devices that come, go or change their labels, and leaves the others undisturbed. Thread-safe.
 */
final class PushSet implements ConfigHandler {
    static final ConfigKind KIND =
            ConfigKind.named("io.tocsin.push", PushConfig.class, Labels.FAMILY).withRemoteFilter();

    /** The subscriptions are held by the name of their device. */
    private record Member(
            Settings settings, PushSettings push, LabelSelector labels, Map<String, Registration> subscriptions) {}

    private final FleetCollector collector;
    private final FilterEngine filters;
    private final Map<String, Member> members = new HashMap<>();
    private Map<String, Map<String, String>> devices = Map.of();

    PushSet(FleetCollector collector, FilterEngine filters) {
        this.collector = collector;
        this.filters = filters;
    }

    /** Takes the labels of all devices, by name. */
    synchronized void devicesChanged(Map<String, Map<String, String>> current) {
        devices = current;
        members.values().forEach(this::subscribe);
    }

    @Override
    public synchronized void apply(Settings settings) throws ConfigException {
        PushSettings push = PushSettings.read(settings, filters);
        LabelSelector labels = LabelSelector.read(settings);
        Member old = members.get(push.name());
        Map<String, Registration> running = new HashMap<>();
        if (old != null && old.push().at("").equals(push.at(""))) {
            running.putAll(old.subscriptions());
        } else {
            remove(settings.file());
        }
        Member member = new Member(settings, push, labels, running);
        members.put(push.name(), member);
        subscribe(member);
    }

    @Override
    public synchronized void remove(ConfigFile file) {
        Optional.ofNullable(members.remove(file.name()))
                .ifPresent(member -> member.subscriptions().values().forEach(Registration::close));
    }

    @Override
    public synchronized List<ConfigException> hints() {
        return members.values().stream()
                .filter(member -> member.subscriptions().isEmpty())
                .map(this::explainNoDevice)
                .toList();
    }

    private ConfigException explainNoDevice(Member member) {
        Settings settings = member.settings();
        if (!member.push().device().isEmpty()) {
            return settings.hint(
                    "device", "there is no device " + Texts.quote(member.push().device()));
        }
        return member.labels()
                .hint(settings, devices.values())
                .orElseGet(() -> settings.file().hint("matches no device"));
    }

    private void subscribe(Member member) {
        Set<String> wanted = chosenDevices(member);
        for (String device : List.copyOf(member.subscriptions().keySet())) {
            if (!wanted.contains(device)) {
                Objects.requireNonNull(member.subscriptions().remove(device)).close();
            }
        }
        wanted.forEach(name -> member.subscriptions()
                .computeIfAbsent(name, device -> collector.add(member.push().at(device))));
    }

    private Set<String> chosenDevices(Member member) {
        String single = member.push().device();
        if (!single.isEmpty()) {
            return devices.containsKey(single) ? Set.of(single) : Set.of();
        }
        List<String> globs = member.settings().list("devices");
        return member.labels().select(devices, globs.isEmpty() ? List.of("*") : globs);
    }
}
