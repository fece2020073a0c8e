package io.tocsin.southbound.settings;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.config.ConfigException;
import io.tocsin.config.Labels;
import io.tocsin.config.Settings;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.text.Texts;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A YANG-Push subscription's configuration, checked. Times are in centiseconds, as RFC 8641 has them.
 *
 * @param device empty until {@link #at} is called, if the file chooses its devices by globs or labels
 * @param period empty for updates on change
 */
public record PushSettings(
        String name, String device, Optional<Filter> filter, String datastore, Optional<Long> period, long dampening) {
    private static final long MAX_CENTISECONDS = 0xFFFF_FFFFL;
    private static final Pattern PREFIX = Pattern.compile("([\\p{L}_][\\p{L}\\p{N}._-]*):(?!:)");
    private static final Pattern LITERAL = Pattern.compile("'[^']*'|\"[^\"]*\"");
    private static final Pattern YANG_FUNCTION =
            Pattern.compile("\\b(current|deref|re-match|derived-from(-or-self)?|enum-value|bit-is-set)\\s*\\(");

    public static PushSettings read(Settings settings, FilterEngine filters) throws ConfigException {
        Optional<Long> period = centiseconds(settings, "period", Duration.ofMillis(10));
        Optional<Long> dampening = centiseconds(settings, "dampening", Duration.ZERO);
        if (period.isPresent() && dampening.isPresent()) {
            throw settings.problem("dampening", "is for updates on change, and cannot stand beside period");
        }
        boolean chooses = !settings.list("devices").isEmpty()
                || !settings.family(Labels.FAMILY).isEmpty();
        if (chooses == settings.optional("device").isPresent()) {
            throw settings.problem(
                    "device",
                    chooses
                            ? "cannot stand beside devices or label.KEY; keep one of them"
                            : "needs a value, unless devices or label.KEY chooses the devices");
        }
        if (settings.has("devices") && settings.list("devices").isEmpty()) {
            throw settings.problem("devices", "needs a name or a glob, such as * for all devices");
        }
        Optional<Filter> filter = settings.filter();
        try {
            filter.ifPresent(given -> check(given, filters));
        } catch (RefusedException e) {
            throw settings.filterProblem(e);
        }
        return new PushSettings(
                settings.file().name(),
                settings.optional("device").orElse(""),
                filter,
                settings.choice("datastore", "operational", "running", "candidate", "startup", "intended"),
                period,
                dampening.orElse(0L));
    }

    /** Returns the same subscription at another device. */
    public PushSettings at(String otherDevice) {
        return new PushSettings(name, otherDevice, filter, datastore, period, dampening);
    }

    /** Returns the name of this subscription among those of its device. */
    public String feedName() {
        return "push-" + name;
    }

    /** Returns the prefixes that the XPath filter uses without a {@code namespace.} key. */
    public List<String> undeclaredPrefixes() {
        return filter.orElse(null) instanceof Filter.XPath xpath ? undeclaredPrefixes(xpath) : List.of();
    }

    private static List<String> undeclaredPrefixes(Filter.XPath xpath) {
        return PREFIX.matcher(LITERAL.matcher(xpath.expression()).replaceAll("''"))
                .results()
                .map(found -> found.group(1))
                .filter(prefix -> !prefix.equals("xml") && !prefix.equals("xmlns"))
                .filter(prefix -> !xpath.namespaces().containsKey(prefix))
                .distinct()
                .toList();
    }

    /**
     * Checks the filter's syntax as far as is possible here. The device evaluates it, and knows more than XPath 1.0:
     * the prefixes of its modules, and YANG's functions.
     */
    private static void check(Filter filter, FilterEngine filters) {
        if (!(filter instanceof Filter.XPath xpath)) {
            filters.compile(filter);
        } else if (!YANG_FUNCTION.matcher(xpath.expression()).find()) {
            Map<String, String> namespaces = new HashMap<>(xpath.namespaces());
            undeclaredPrefixes(xpath).forEach(prefix -> namespaces.put(prefix, "urn:module:" + prefix));
            filters.compile(Filter.xpath(xpath.expression(), namespaces));
        }
    }

    private static Optional<Long> centiseconds(Settings settings, String key, Duration minimum) throws ConfigException {
        if (settings.optional(key).isEmpty()) {
            return Optional.empty();
        }
        long millis = settings.duration(key, minimum).toMillis();
        if (millis % 10 != 0 || millis / 10 > MAX_CENTISECONDS) {
            throw settings.problem(key, Texts.quote(settings.text(key)) + " is not a multiple of 10ms up to 497d");
        }
        return Optional.of(millis / 10);
    }
}
