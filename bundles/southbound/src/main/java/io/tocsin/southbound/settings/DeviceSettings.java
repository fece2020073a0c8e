package io.tocsin.southbound.settings;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.config.ConfigException;
import io.tocsin.config.Settings;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterEngine;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A device's configuration, checked.
 *
 * @param backfill zero for none
 */
public record DeviceSettings(
        String name,
        Endpoint endpoint,
        Login login,
        List<String> streams,
        Optional<CompiledFilter> filter,
        boolean sendsFilter,
        Duration backfill,
        Dialect dialect,
        Duration longestPause,
        Limits limits) {
    static final Duration SHORTEST = Duration.ofMillis(10);

    public static DeviceSettings read(Map<String, ?> properties, FilterEngine filters) throws ConfigException {
        Settings settings = Settings.of(DeviceConfig.class, properties);
        return new DeviceSettings(
                settings.file().name(),
                Endpoint.read(settings),
                Login.read(settings),
                settings.list("streams").stream().distinct().toList(),
                compile(settings, filters),
                settings.flag("filter.send"),
                settings.optional("backfill").isEmpty() ? Duration.ZERO : settings.duration("backfill", Duration.ZERO),
                dialect(settings),
                settings.duration("reconnect.max", SHORTEST),
                new Limits(
                        (int) settings.size("message.size", 1 << 10, 1 << 30),
                        settings.integer("message.depth", 8, 2_000),
                        settings.duration("hello.timeout", SHORTEST)));
    }

    /** The filter to send with a subscription. */
    public Optional<Filter> filterToSend() {
        return filter.filter(given -> sendsFilter).map(CompiledFilter::definition);
    }

    private static Optional<CompiledFilter> compile(Settings settings, FilterEngine filters) throws ConfigException {
        try {
            return settings.filter().map(filters::compile);
        } catch (RefusedException e) {
            throw settings.filterProblem(e);
        }
    }

    private static Dialect dialect(Settings settings) throws ConfigException {
        return switch (settings.choice("dialect", "auto", "rfc5277", "rfc8639", "ios-xe")) {
            case "rfc5277" -> Dialect.RFC_5277;
            case "rfc8639" -> Dialect.RFC_8639;
            case "ios-xe" -> Dialect.IOS_XE;
            default -> Dialect.AUTO;
        };
    }
}
