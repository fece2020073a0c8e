package io.tocsin.alarms.rules;

import io.tocsin.alarms.table.AlarmLimits;
import io.tocsin.alarms.table.AlarmTable;
import io.tocsin.config.ConfigException;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.XmlException;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.namespace.QName;

/** All that decides how events change the table: the rules in force, and the limits. It is immutable. */
public final class RuleSet {
    /** The type of the event that says how collecting from a device is going. */
    public static final QName DEVICE_STATE = new QName(Namespaces.TOCSIN, "device-state");

    private record BuiltIn(String name, AlarmRule rule, List<QName> types) {}

    private static final List<BuiltIn> BUILT_IN = Stream.concat(
                    Stream.of(AlarmModel.values())
                            .map(model -> new BuiltIn(model.module(), model, List.of(model.notification()))),
                    Stream.of(
                            new BuiltIn(
                                    OpenConfigRule.NAME,
                                    new OpenConfigRule(),
                                    List.of(OpenConfigRule.FULL_UPDATE, OpenConfigRule.CHANGE_UPDATE)),
                            new BuiltIn(SnmpLinkRule.NAME, new SnmpLinkRule(), List.of(SnmpLinkRule.TRAP)),
                            new BuiltIn(SimulatorRule.NAME, new SimulatorRule(), SimulatorRule.TYPES),
                            new BuiltIn(AlarmTable.UNREACHABLE, new UnreachableRule(), List.of(DEVICE_STATE))))
            .toList();

    public static final List<String> BUILT_IN_NAMES =
            BUILT_IN.stream().map(BuiltIn::name).toList();

    private final AlarmLimits limits;
    private final Set<String> builtIn;
    private final Map<String, Map<String, String>> files;
    private final FilterEngine filters;
    private final Map<QName, BuiltIn> byType = new HashMap<>();

    /** In the order of their names, so that every node applies them alike. */
    private final Map<String, FileRule> fileRules = new TreeMap<>();

    /**
     * Compiles rules. One that no longer compiles, as can happen to a rule from a snapshot, matches nothing.
     *
     * @param builtIn the names of the built-in rules that are on
     * @param files the keys and values of each file, by its {@code NAME}
     */
    public RuleSet(
            AlarmLimits limits, Set<String> builtIn, Map<String, Map<String, String>> files, FilterEngine filters) {
        this.limits = limits;
        this.builtIn = Set.copyOf(builtIn);
        this.files = Map.copyOf(files);
        this.filters = filters;
        BUILT_IN.stream()
                .filter(rule -> builtIn.contains(rule.name()))
                .forEach(rule -> rule.types().forEach(type -> byType.put(type, rule)));
        files.forEach((name, keys) -> compile(name, keys).ifPresent(rule -> fileRules.put(name, rule)));
    }

    private Optional<FileRule> compile(String name, Map<String, String> keys) {
        try {
            return Optional.of(FileRule.of(name, keys, filters));
        } catch (ConfigException e) {
            return Optional.empty();
        }
    }

    /** Returns these rules with one more, which replaces any of its name. */
    public RuleSet with(FileRule rule) {
        return withFile(rule.fileName(), rule.definition());
    }

    /** Returns these rules with a file as another set has it, if that has it. */
    public RuleSet withFileOf(RuleSet other, String name) {
        Map<String, String> keys = other.files.get(name);
        return keys == null ? this : withFile(name, keys);
    }

    private RuleSet withFile(String name, Map<String, String> keys) {
        Map<String, Map<String, String>> all = new HashMap<>(files);
        all.put(name, keys);
        return new RuleSet(limits, builtIn, all, filters);
    }

    /** Returns the set of these limits and built-in rules, and of those files. */
    public RuleSet withFiles(Collection<FileRule> rules) {
        return new RuleSet(
                limits,
                builtIn,
                rules.stream().collect(Collectors.toMap(FileRule::fileName, FileRule::definition)),
                filters);
    }

    /** Returns these files with the limits and built-in rules of another set. */
    public RuleSet withSettingsOf(RuleSet other) {
        return new RuleSet(other.limits, other.builtIn, files, filters);
    }

    public RuleSet withoutFile(String name) {
        Map<String, Map<String, String>> others = new HashMap<>(files);
        others.remove(name);
        return new RuleSet(limits, builtIn, others, filters);
    }

    public RuleSet withoutRules() {
        return new RuleSet(limits, Set.of(), Map.of(), filters);
    }

    /** Returns whether any rule may read events of a type. Most events are no alarms, and cost only this call. */
    public boolean mayRead(QName type) {
        return !fileRules.isEmpty() || byType.containsKey(type);
    }

    /** Gives an event to the built-in rule for its type, and then to each file's rule. */
    public void read(String source, LogEntry entry, ReportSink reports) {
        RuleInput event = new RuleInput(source, entry, filters);
        BuiltIn rule = byType.get(entry.type());
        if (rule != null) {
            try {
                rule.rule().read(event, reports);
            } catch (XmlException e) {
                reports.failed(rule.name(), String.valueOf(e.getMessage()));
            }
        }
        for (FileRule fileRule : fileRules.values()) {
            try {
                fileRule.read(event, reports);
            } catch (XmlException e) {
                reports.failed(FileRule.nameOf(fileRule.fileName()), String.valueOf(e.getMessage()));
            }
        }
    }

    /** Returns the names of the rules that only one of two sets has, or that differ between them. */
    public Set<String> differences(RuleSet other) {
        Stream<String> ofBuiltIn =
                BUILT_IN_NAMES.stream().filter(name -> builtIn.contains(name) != other.builtIn.contains(name));
        Stream<String> ofFiles = Stream.concat(files.keySet().stream(), other.files.keySet().stream())
                .filter(name -> !Objects.equals(files.get(name), other.files.get(name))
                        || fileRules.containsKey(name) != other.fileRules.containsKey(name))
                .map(FileRule::nameOf);
        return Stream.concat(ofBuiltIn, ofFiles).collect(Collectors.toSet());
    }

    /** Returns whether a rule of that name is in force. */
    public boolean has(String rule) {
        return builtIn.contains(rule)
                || fileRules.keySet().stream().map(FileRule::nameOf).anyMatch(rule::equals);
    }

    public AlarmLimits limits() {
        return limits;
    }

    public Set<String> builtIn() {
        return builtIn;
    }

    public Map<String, Map<String, String>> files() {
        return files;
    }
}
