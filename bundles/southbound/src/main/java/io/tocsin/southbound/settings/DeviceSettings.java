package io.tocsin.southbound.settings;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.DefinedDevices;
import io.tocsin.config.Labels;
import io.tocsin.config.Settings;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.text.Texts;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A device's configuration, checked.
 *
 * @param backfill zero for none
 */
public record DeviceSettings(
        String name,
        DeviceEndpoint endpoint,
        LoginSettings login,
        List<String> streams,
        Optional<CompiledFilter> filter,
        FilterSendMode filterSendMode,
        Duration backfill,
        SubscriptionDialect dialect,
        WireSettings wire,
        Duration maxReconnectDelay,
        SessionLimits limits,
        boolean fetchSchemas) {
    /** Says whether the filter is sent to the device. Tocsin applies it to what arrives in any case. */
    public enum FilterSendMode {
        NEVER,
        /** Sends only subtree filters and rooted paths of names. Some devices accept other XPath and then send nothing. */
        IF_SIMPLE,
        IF_ACCEPTED,
        /** Never subscribes without the filter. This is for a device that an unfiltered subscription would harm. */
        ALWAYS
    }

    /** The kind of configuration that defines a device. */
    public static final ConfigKind KIND = ConfigKind.named(DefinedDevices.PID, DeviceConfig.class, Labels.FAMILY);

    private static final int MAX_NAME_LENGTH = 200;
    static final Duration MIN_TIMEOUT = Duration.ofMillis(10);

    private static final Pattern PATH_STEP =
            Pattern.compile("(?:[\\p{L}_][\\p{L}\\p{N}._-]*:)?[\\p{L}_][\\p{L}\\p{N}._-]*");

    public static DeviceSettings read(Settings settings, FilterEngine filters) throws ConfigException {
        // These keys are only checked here. They are not settings of a collector, which does not restart for them.
        settings.flag("enabled");
        Labels.of(settings);
        return new DeviceSettings(
                name(settings.file()),
                DeviceEndpoint.read(settings),
                LoginSettings.read(settings),
                settings.list("streams").stream().distinct().toList(),
                compile(settings, filters),
                filterSendMode(settings),
                settings.optional("backfill").isEmpty() ? Duration.ZERO : settings.duration("backfill", Duration.ZERO),
                dialect(settings),
                WireSettings.read(settings),
                settings.duration("reconnect.max", MIN_TIMEOUT),
                new SessionLimits(
                        (int) settings.size("message.size", 1 << 10, 1 << 30),
                        settings.integer("message.depth", 8, 2_000),
                        settings.duration("hello.timeout", MIN_TIMEOUT),
                        settings.timezone("timezone"),
                        settings.flag("tocsin.allowed")),
                settings.flag("schemas"));
    }

    /** Returns the filters to subscribe with, in the order in which to try them. An empty element means no filter. */
    public List<Optional<Filter>> filtersToSend() {
        Optional<Filter> given = filter.map(CompiledFilter::definition);
        if (given.isEmpty()
                || filterSendMode == FilterSendMode.NEVER
                || (filterSendMode == FilterSendMode.IF_SIMPLE && !isSimple(given.get()))) {
            return List.of(Optional.empty());
        }
        return filterSendMode == FilterSendMode.ALWAYS ? List.of(given) : List.of(given, Optional.empty());
    }

    private static boolean isSimple(Filter filter) {
        if (!(filter instanceof Filter.XPath xpath)) {
            return true;
        }
        String path = xpath.expression().strip();
        return path.startsWith("/")
                && Arrays.stream(path.substring(1).split("/", -1)).allMatch(PATH_STEP.asMatchPredicate());
    }

    private static String name(ConfigFile file) throws ConfigException {
        if (file.name().isEmpty() || file.name().contains("*")) {
            throw file.problem("needs a name without *, as in io.tocsin.device-edge-1.cfg");
        }
        if (file.name().length() > MAX_NAME_LENGTH || !file.name().equals(Texts.printable(file.name()))) {
            throw file.problem(Texts.quote(file.name()) + " cannot name a device: a name has at most " + MAX_NAME_LENGTH
                    + " characters, all of them visible");
        }
        if (file.name().equals("tocsin")) {
            throw file.problem("the name tocsin is the source of the NETCONF server's own events; choose another");
        }
        return file.name();
    }

    private static FilterSendMode filterSendMode(Settings settings) throws ConfigException {
        String choice = settings.choice("filter.send", "auto", "true", "false", "required");
        if (choice.equals("required") && settings.filter().isEmpty()) {
            throw settings.problem("filter.send", "is required, and there is neither xpath nor subtree");
        }
        return switch (choice) {
            case "auto" -> FilterSendMode.IF_SIMPLE;
            case "false" -> FilterSendMode.NEVER;
            case "required" -> FilterSendMode.ALWAYS;
            default -> FilterSendMode.IF_ACCEPTED;
        };
    }

    private static Optional<CompiledFilter> compile(Settings settings, FilterEngine filters) throws ConfigException {
        try {
            return settings.filter().map(filters::compile);
        } catch (RefusedException e) {
            throw settings.filterProblem(e);
        }
    }

    private static SubscriptionDialect dialect(Settings settings) throws ConfigException {
        return switch (settings.choice("dialect", "auto", "rfc5277", "rfc8639", "ios-xe")) {
            case "rfc5277" -> SubscriptionDialect.RFC_5277;
            case "rfc8639" -> SubscriptionDialect.RFC_8639;
            case "ios-xe" -> SubscriptionDialect.IOS_XE;
            default -> SubscriptionDialect.AUTO;
        };
    }
}
