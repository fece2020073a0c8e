package io.tocsin.alarms.rules;

import io.tocsin.alarms.table.AlarmReport;
import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.api.alarm.Alarm.Severity;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.filter.FilterResult;
import io.tocsin.internal.text.GlobPatterns;
import io.tocsin.protocol.xml.XmlException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A rule that a file defines by XPath expressions. */
public final class FileRule implements AlarmRule {
    static final String PID = "io.tocsin.alarm";
    public static final ConfigKind KIND = ConfigKind.named(PID, RuleConfig.class);

    private static final String NAMESPACE = "namespace.";
    private static final List<String> EXPRESSIONS = List.of("resource", "type", "severity", "text", "cleared");
    private static final Pattern BARE_WORD = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_ .-]*+");
    private static final Pattern CONSTANT = Pattern.compile("'([^']*+)'|\"([^\"]*+)\"");

    private final String name;
    private final String type;
    private final List<String> sources;
    private final boolean telemetry;
    private final Optional<CompiledFilter> filter;
    private final Map<String, CompiledFilter> expressions = new HashMap<>();
    private final Map<String, String> definition = new TreeMap<>();

    /** Checks and compiles a file. */
    public FileRule(Settings settings, FilterEngine filters) throws ConfigException {
        type = settings.file().name();
        name = nameOf(type);
        sources = settings.list("sources");
        if (sources.isEmpty()) {
            throw settings.problem("sources", "needs a name or a glob, such as * for all sources");
        }
        telemetry = settings.flag("telemetry");
        filter = compileFilter(settings, filters);
        for (String key : EXPRESSIONS) {
            if (settings.optional(key).isPresent()) {
                expressions.put(key, compileExpression(settings, key, filters));
            }
        }
        Stream.concat(Stream.of("sources", "xpath", "subtree", "telemetry"), EXPRESSIONS.stream())
                .filter(settings::has)
                .forEach(key -> definition.put(key, settings.optional(key).orElse("")));
        settings.family(NAMESPACE).forEach((prefix, namespace) -> definition.put(NAMESPACE + prefix, namespace));
    }

    /** Checks and compiles values as if they stood in the file with that {@code NAME}. */
    public static FileRule of(String fileName, Map<String, String> keys, FilterEngine filters) throws ConfigException {
        return new FileRule(KIND.read(ConfigDefinition.ofText(new ConfigFile(PID, fileName), keys)), filters);
    }

    /** Returns the name of a file's rule, which no built-in rule can have. */
    public static String nameOf(String fileName) {
        return new ConfigFile(PID, fileName).fileName();
    }

    private static Optional<CompiledFilter> compileFilter(Settings settings, FilterEngine filters)
            throws ConfigException {
        try {
            // The expressions use the prefixes too, so here they are allowed without the key xpath.
            if (settings.has("xpath")) {
                return settings.filter().map(filters::compile);
            }
            return settings.has("subtree")
                    ? Optional.of(filters.compile(Filter.subtree(settings.text("subtree"))))
                    : Optional.empty();
        } catch (RefusedException e) {
            throw settings.filterProblem(e);
        }
    }

    private static CompiledFilter compileExpression(Settings settings, String key, FilterEngine filters)
            throws ConfigException {
        String text = settings.text(key);
        Matcher constant = CONSTANT.matcher(text);
        if (key.equals("cleared")
                && (constant.matches() || BARE_WORD.matcher(text).matches())) {
            throw settings.problem(key, "must be a condition, such as /e:event/e:state = 'up', or true()");
        }
        if (BARE_WORD.matcher(text).matches()) {
            throw settings.problem(key, "is an XPath expression, so a constant needs single quotes: '" + text + "'");
        }
        if (key.equals("severity") && constant.matches() && !isSeverity(text.substring(1, text.length() - 1))) {
            throw settings.problem(
                    key, text + " is not one of critical, major, minor, warning, indeterminate, cleared");
        }
        try {
            return filters.compile(Filter.xpath(text, settings.family(NAMESPACE)));
        } catch (RefusedException e) {
            throw settings.problem(key, String.valueOf(e.getMessage()));
        }
    }

    private static boolean isSeverity(String word) {
        return SeverityNames.parse(word) != Severity.INDETERMINATE
                || word.equalsIgnoreCase("indeterminate")
                || SeverityNames.isCleared(word);
    }

    /** Returns the {@code NAME} of the rule's file. */
    public String fileName() {
        return type;
    }

    /** Returns the keys and values, from which the rule can be compiled again. */
    Map<String, String> definition() {
        return definition;
    }

    @Override
    public void read(RuleInput event, ReportSink reports) throws XmlException {
        if (event.entry.telemetry() != telemetry
                || !hasSource(event.source)
                || (filter.isPresent() && !isTrue(filter.get(), event))) {
            return;
        }
        String severity = valueOf("severity", event);
        CompiledFilter cleared = expressions.get("cleared");
        String ownType = keyOf("type", event);
        reports.report(
                name,
                "",
                AlarmReport.of(
                        keyOf("resource", event),
                        ownType.isEmpty() ? type : ownType,
                        SeverityNames.parse(severity),
                        valueOf("text", event),
                        SeverityNames.isCleared(severity) || (cleared != null && isTrue(cleared, event))));
    }

    private boolean hasSource(String source) {
        for (String glob : sources) {
            if (GlobPatterns.matches(glob, source)) {
                return true;
            }
        }
        return false;
    }

    private static boolean isTrue(CompiledFilter condition, RuleInput event) throws XmlException {
        FilterResult result = condition.test(event.tree());
        if (result == FilterResult.UNDECIDED) {
            throw undecided();
        }
        return result == FilterResult.PASS;
    }

    private String valueOf(String key, RuleInput event) throws XmlException {
        CompiledFilter expression = expressions.get(key);
        return expression == null
                ? ""
                : expression
                        .stringValue(event.tree())
                        .orElseThrow(FileRule::undecided)
                        .strip();
    }

    /** XPath gives only text, so its prefixes are looked up at the leaf that has that text. */
    private String keyOf(String key, RuleInput event) throws XmlException {
        String value = valueOf(key, event);
        if (!value.contains(":")) {
            return value;
        }
        return Elements.leaves(event.notification())
                .filter(leaf -> leaf.getTextContent().strip().equals(value))
                .findFirst()
                .map(PrefixResolver::value)
                .orElse(value);
    }

    private static XmlException undecided() {
        return new XmlException("an expression failed, or went over a limit of io.tocsin.filtering.cfg");
    }
}
