package io.tocsin.southbound;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigHandler;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.text.Texts;
import io.tocsin.southbound.device.FleetCollector;
import io.tocsin.southbound.settings.PushConfig;
import io.tocsin.southbound.settings.PushSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Applies the files {@code io.tocsin.push-NAME.cfg}. A subscription waits for its device if that is not defined yet. */
final class PushSet implements ConfigHandler {
    static final ConfigKind KIND =
            ConfigKind.named("io.tocsin.push", PushConfig.class).withRemoteFilter();

    private record Member(Settings settings, String device, Registration subscription) {}

    private final FleetCollector collector;
    private final FilterEngine filters;
    private final DeviceSet devices;
    private final Map<String, Member> members = new HashMap<>();

    PushSet(FleetCollector collector, FilterEngine filters, DeviceSet devices) {
        this.collector = collector;
        this.filters = filters;
        this.devices = devices;
    }

    @Override
    public void apply(Settings settings) throws ConfigException {
        PushSettings push = PushSettings.read(settings, filters);
        remove(settings.file());
        members.put(push.name(), new Member(settings, push.device(), collector.add(push)));
    }

    @Override
    public void remove(ConfigFile file) {
        Optional.ofNullable(members.remove(file.name()))
                .ifPresent(member -> member.subscription().close());
    }

    @Override
    public List<ConfigException> hints() {
        return members.values().stream()
                .filter(member -> !devices.contains(member.device()))
                .map(member -> member.settings().hint("device", "there is no device " + Texts.quote(member.device())))
                .toList();
    }
}
