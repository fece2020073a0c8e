package io.tocsin.config;

import java.lang.annotation.Annotation;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Declares a kind of configuration file: what its files are called, and which keys they may have. Immutable. */
public final class ConfigKind {
    private enum Cardinality {
        NAMED,
        SINGLE,
        OPTIONAL
    }

    private final String pid;
    private final Cardinality cardinality;
    private final KeySchema keys;
    private final boolean remoteFilter;

    private ConfigKind(String pid, Cardinality cardinality, KeySchema keys, boolean remoteFilter) {
        this.pid = pid;
        this.cardinality = cardinality;
        this.keys = keys;
        this.remoteFilter = remoteFilter;
    }

    /**
     * Declares a kind with any number of files {@code PID-NAME.cfg}.
     *
     * @param keys the metatype annotation whose methods are the keys, as {@link Settings} describes
     * @param families the prefixes of further keys, such as {@code client.}
     */
    public static ConfigKind named(String pid, Class<? extends Annotation> keys, String... families) {
        return new ConfigKind(pid, Cardinality.NAMED, new KeySchema(keys, List.of(families)), false);
    }

    /** Declares a kind with the one file {@code PID.cfg}. While there is no such file, the defaults are applied. */
    public static ConfigKind single(String pid, Class<? extends Annotation> keys, String... families) {
        return new ConfigKind(pid, Cardinality.SINGLE, new KeySchema(keys, List.of(families)), false);
    }

    /** Declares a kind with the one file {@code PID.cfg}. While there is no such file, nothing is applied. */
    public static ConfigKind optional(String pid, Class<? extends Annotation> keys, String... families) {
        return new ConfigKind(pid, Cardinality.OPTIONAL, new KeySchema(keys, List.of(families)), false);
    }

    /** Returns this kind for files whose XPath a device evaluates, so that Tocsin's hints about it do not hold. */
    public ConfigKind withRemoteFilter() {
        return new ConfigKind(pid, cardinality, keys, true);
    }

    /** Returns this kind for files that may also have the keys of another, as defaults for what they define. */
    public ConfigKind withKeysOf(ConfigKind other) {
        return new ConfigKind(pid, cardinality, new KeySchema(keys, other.keys), remoteFilter);
    }

    /** Returns the declared keys, without those of families. */
    public Set<String> keys() {
        return keys.keys();
    }

    /** Returns whether a key is declared or belongs to a family. */
    public boolean accepts(String key) {
        return keys.declares(key) || keys.isInFamily(key);
    }

    /** Returns whether a declared key is {@code true} or {@code false} by default. */
    public boolean isFlag(String key) {
        return keys.declares(key) && Set.of("true", "false").contains(keys.defaultOf(key));
    }

    public String pid() {
        return pid;
    }

    /** Checks the keys of a definition, and gives access to its values. */
    public Settings read(ConfigDefinition definition) throws ConfigException {
        return Settings.read(keys, definition);
    }

    /** Checks values as if they stood in the file with that name, which is empty unless the kind is named. */
    public Settings read(String name, Map<String, ?> values) throws ConfigException {
        return read(ConfigDefinition.of(new ConfigFile(pid, name), values));
    }

    /** Returns the problem of a file that has a name although its kind takes none, or the other way round. */
    public static Optional<ConfigException> checkName(ConfigFile file, boolean named) {
        if (named != file.name().isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(file.problem(
                named
                        ? "needs a name, as in " + file.pid() + "-NAME.cfg, and is not read"
                        : "takes no name, and is not read; only " + file.pid() + ".cfg is"));
    }

    boolean isNamed() {
        return cardinality == Cardinality.NAMED;
    }

    boolean appliesDefaults() {
        return cardinality == Cardinality.SINGLE;
    }

    boolean hasRemoteFilter() {
        return remoteFilter;
    }
}
