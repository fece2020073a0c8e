package io.tocsin.config;

import io.tocsin.api.Filter;
import io.tocsin.internal.filter.UndeclaredPrefixException;
import io.tocsin.internal.text.Texts;
import java.lang.annotation.Annotation;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * The values of one configuration. Its keys and defaults come from the component's metatype annotation, so they are
 * stated once: method {@code host_key} is key {@code host.key}, and a default of {@code ""} means none. Declarative
 * Services' own conversion is not used, because it ignores misspelt keys and reads a mistyped boolean as false.
 */
public final class Settings {
    private static final String NAMESPACE = KeySchema.NAMESPACE;
    private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\[(?:secret|env|prop):[^]]*+]");
    private static final Pattern QUOTED = Pattern.compile("\"[^\"]*+\"|'[^']*+'");
    private static final Pattern COMMENT = Pattern.compile("\\s#");
    private static final Set<String> FREE_TEXT = Set.of("description", "subtree", "template", "xpath");
    private static final Pattern SECRET_KEY = Pattern.compile("(?:.*\\.)?(?:password|secret|token|communities)");

    /** A secret inside another key's value: a line that ran on into the next, or a login before a host's name. */
    private static final Pattern EMBEDDED_SECRET =
            Pattern.compile("(?i)((?:password|secret|token)\\s*=\\s*).*|([\"/][^\\s\"/:]++:)(?!//)\\S*(?=@)");

    private final ConfigFile file;
    private final KeySchema keys;
    private final Map<String, String> given;
    private final Set<String> rewrittenKeys;

    private Settings(ConfigDefinition definition, KeySchema keys, Map<String, String> given) {
        this.file = definition.file();
        this.rewrittenKeys = definition.rewrittenKeys();
        this.keys = keys;
        this.given = given;
    }

    /**
     * Checks properties in the form that Configuration Admin gives them. A type with {@code xpath()} also takes {@code
     * namespace.PREFIX}.
     *
     * @param families the prefixes of further keys, such as {@code client.}, which {@link #family} returns
     */
    public static Settings of(Class<? extends Annotation> type, Map<String, ?> properties, String... families)
            throws ConfigException {
        return read(new KeySchema(type, List.of(families)), ConfigDefinition.of(ConfigFile.of(properties), properties));
    }

    static Settings read(KeySchema keys, ConfigDefinition definition) throws ConfigException {
        ConfigFile file = definition.file();
        if (definition.readError().isPresent()) {
            throw file.problem(definition.readError().get());
        }
        Map<String, String> given = new TreeMap<>();
        for (Map.Entry<String, String> entry :
                SavedText.read(file, definition.values()).entrySet()) {
            String key = keys.normalize(file, entry.getKey(), entry.getValue());
            if (given.put(key, entry.getValue()) != null) {
                throw file.problem(key + ": is given twice");
            }
            if (keys.declares(key)
                    && !FREE_TEXT.contains(key)
                    && !isSecretKey(key)
                    && COMMENT.matcher(entry.getValue()).find()) {
                throw file.problem(key + ": has a # after its value; a comment needs a line of its own");
            }
            if (PLACEHOLDER.matcher(entry.getValue()).find()) {
                throw file.problem(key + ": has a $[...] placeholder that Karaf could not resolve");
            }
        }
        return new Settings(definition, keys, given);
    }

    /** Returns whether a key's value must never be shown. */
    public static boolean isSecretKey(String key) {
        return SECRET_KEY.matcher(key).matches();
    }

    public ConfigFile file() {
        return file;
    }

    /** Describes a mistake in one key. */
    public ConfigException problem(String key, String what) {
        return file.problem(key + ": " + EMBEDDED_SECRET.matcher(what).replaceAll("$1$2***"));
    }

    /** Describes a value that is probably a mistake, but does not stop the file from running. */
    public ConfigException hint(String key, String what) {
        return file.hint(key + ": " + EMBEDDED_SECRET.matcher(what).replaceAll("$1$2***"));
    }

    /** Returns whether both have the same keys and values, wherever they came from. */
    public boolean hasSameValues(Settings other) {
        return given.equals(other.given);
    }

    /** Returns the keys that are given, with their values. They may hold secrets. */
    public Map<String, String> values() {
        return Collections.unmodifiableMap(given);
    }

    /** Returns whether the key's text in the file has a backslash or a variable, which reading the file replaced. */
    public boolean wasRewritten(String key) {
        return rewrittenKeys.stream().anyMatch(key::equalsIgnoreCase);
    }

    /**
     * Returns the secret that either {@code KEY} or its twin {@code KEY.file} gives. Declare both in the annotation, or
     * use a key of a family.
     */
    public Optional<Secret> secret(String key) throws ConfigException {
        String twin = key + ".file";
        Optional<String> value = optional(key);
        if (optional(twin).isEmpty()) {
            return value.map(text -> new Secret(key, value, Optional.empty()));
        }
        if (value.isPresent()) {
            throw problem(key, "cannot stand beside " + twin + "; keep one of them");
        }
        return Optional.of(new Secret(key, Optional.empty(), Optional.of(parsed(twin, Path::of))));
    }

    /** Returns whether the file has the key, even with an empty value. */
    public boolean has(String key) {
        return given.containsKey(key);
    }

    /** Returns the trimmed value, or the default if the key is absent. An empty value counts as none. */
    public Optional<String> optional(String key) {
        return Optional.of(given.getOrDefault(key, keys.defaultOf(key))).filter(value -> !value.isEmpty());
    }

    public String text(String key) throws ConfigException {
        return optional(key).orElseThrow(() -> problem(key, "needs a value"));
    }

    /** Returns the items of a list with commas. */
    public List<String> list(String key) {
        return Arrays.stream(optional(key).orElse("").split(",", -1))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .toList();
    }

    /** Returns the keys that start with the prefix {@code family}, without that prefix, and their values. */
    public Map<String, String> family(String family) {
        Map<String, String> members = new TreeMap<>();
        given.forEach((key, value) -> {
            if (key.startsWith(family)) {
                members.put(key.substring(family.length()), value);
            }
        });
        return members;
    }

    public boolean flag(String key) throws ConfigException {
        return choice(key, "true", "false").equals("true");
    }

    /** Returns one of the lower-case {@code choices}, in whatever letter case it was written. */
    public String choice(String key, String... choices) throws ConfigException {
        String value = text(key).toLowerCase(Locale.ROOT);
        if (!List.of(choices).contains(value)) {
            throw problem(key, Texts.quote(text(key)) + " is not one of " + String.join(", ", choices));
        }
        return value;
    }

    public int integer(String key, int min, int max) throws ConfigException {
        String value = text(key);
        if (!value.matches("[+-]?\\d{1,18}") || Long.parseLong(value) < min || Long.parseLong(value) > max) {
            throw problem(key, Texts.quote(value) + " is not a whole number from " + min + " to " + max);
        }
        return Integer.parseInt(value);
    }

    public Duration duration(String key, Duration min) throws ConfigException {
        Duration value = parsed(key, UnitParser::duration);
        if (value.compareTo(min) < 0) {
            throw problem(key, Texts.quote(text(key)) + " is less than " + UnitParser.format(min));
        }
        return value;
    }

    public long size(String key, long min, long max) throws ConfigException {
        long value = parsed(key, UnitParser::size);
        if (value < min || value > max) {
            String bound =
                    value < min ? "less than " + UnitParser.formatSize(min) : "more than " + UnitParser.formatSize(max);
            throw problem(key, Texts.quote(text(key)) + " is " + bound);
        }
        return value;
    }

    /** Returns the zone that a key names, if it has a value. */
    public Optional<ZoneId> timezone(String key) throws ConfigException {
        try {
            return optional(key).map(ZoneId::of);
        } catch (DateTimeException e) {
            throw problem(key, Texts.quote(text(key)) + " is not a time zone such as Europe/Berlin, UTC or +08:00");
        }
    }

    /** Returns the value as read by {@code parser}, whose IllegalArgumentException says what is wrong. */
    public <T> T parsed(String key, Function<String, T> parser) throws ConfigException {
        try {
            return parser.apply(text(key));
        } catch (IllegalArgumentException e) {
            throw problem(key, String.valueOf(e.getMessage()));
        }
    }

    /** Returns the filter of {@code xpath} and {@code namespace.PREFIX}, or of {@code subtree}, not yet compiled. */
    public Optional<Filter> filter() throws ConfigException {
        if (has("xpath") && has("subtree")) {
            throw problem("xpath", "cannot stand beside subtree; keep one of them");
        }
        if (has("xpath")) {
            if (QUOTED.matcher(text("xpath")).matches()) {
                throw problem("xpath", "is in quotes, which makes it a string that passes every event; remove them");
            }
            return Optional.of(Filter.xpath(text("xpath"), family(NAMESPACE)));
        }
        for (String prefix : family(NAMESPACE).keySet()) {
            throw problem(NAMESPACE + prefix, "has a meaning only beside xpath");
        }
        return has("subtree") ? Optional.of(Filter.subtree(text("subtree"))) : Optional.empty();
    }

    /** Describes a mistake that compiling {@link #filter} found. */
    public ConfigException filterProblem(RuntimeException cause) {
        return filterProblem(has("xpath") ? "xpath" : "subtree", cause);
    }

    /** Describes a mistake that compiling the filter or expression of a key found. */
    public ConfigException filterProblem(String key, RuntimeException cause) {
        ConfigException problem = problem(key, String.valueOf(cause.getMessage()));
        return UndeclaredPrefixException.isCauseOf(cause)
                ? problem.withType(ConfigException.Type.UNKNOWN_PREFIX)
                : problem;
    }
}
