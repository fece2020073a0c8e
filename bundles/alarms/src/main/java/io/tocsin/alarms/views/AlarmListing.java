package io.tocsin.alarms.views;

import io.tocsin.alarms.AlarmService;
import io.tocsin.alarms.table.AlarmRow;
import io.tocsin.api.alarm.Alarm;
import io.tocsin.config.ConfigException;
import io.tocsin.internal.alarm.AlarmView;
import io.tocsin.internal.text.GlobPatterns;
import io.tocsin.internal.text.Texts;
import io.tocsin.json.JsonObject;
import io.tocsin.query.HumanUnits;
import io.tocsin.query.NodeView;
import io.tocsin.query.QueryException;
import io.tocsin.query.events.TimeArguments;
import io.tocsin.query.listing.Column;
import io.tocsin.query.listing.Listing;
import io.tocsin.query.listing.ListingArguments;
import io.tocsin.query.listing.ListingParameter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;

/** The listing of alarms, which is {@code tocsin:alarms} and {@code GET /api/alarms}. */
@Component
public final class AlarmListing implements Listing<Alarm> {
    private static final String RULE = "rule";

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    volatile @Nullable AlarmService service;

    @Override
    public String name() {
        return "alarms";
    }

    @Override
    public String description() {
        return "Lists the active alarms, the worst first.";
    }

    @Override
    public String details() {
        return "Times are those at which events arrived. A question mark means that events were missed, so the alarm may have changed.";
    }

    @Override
    public List<ListingParameter> parameters() {
        return List.of(
                new ListingParameter(ListingParameter.Kind.FLAG, "all", "Adds the cleared alarms"),
                new ListingParameter(
                        ListingParameter.Kind.OPTION, "at", "The alarms as they stood at a time, such as 03:12 or 2h"),
                new ListingParameter(ListingParameter.Kind.OPTION, "source", "Only the sources that match a glob"),
                new ListingParameter(
                        ListingParameter.Kind.OPTION,
                        RULE,
                        "KEY=VALUE of a rule to try on the stored events, once for each key; for admins. tocsin:alarm-try takes a file"));
    }

    @Override
    public List<Alarm> items(NodeView view, ListingArguments arguments) {
        boolean all = arguments.has("all");
        List<String> globs = arguments.values("source");
        return find(view, arguments).stream()
                .filter(alarm -> all || alarm.cleared().isEmpty())
                .filter(alarm ->
                        globs.isEmpty() || globs.stream().anyMatch(glob -> GlobPatterns.matches(glob, alarm.source())))
                .toList();
    }

    private List<Alarm> find(NodeView view, ListingArguments arguments) {
        AlarmView alarms = view.alarms();
        Optional<String> at = arguments.value("at");
        if (arguments.has(RULE)) {
            view.requireAdmin("try a rule");
            if (at.isPresent()) {
                throw invalid("at cannot be used when a rule is tried");
            }
            return tryRule(arguments.values(RULE));
        }
        if (at.isPresent()) {
            return alarms.at(
                    TimeArguments.parse("at", at.get(), view.node().clock().instant()));
        }
        return arguments.has("all") ? alarms.all() : alarms.active();
    }

    private List<Alarm> tryRule(List<String> lines) {
        Map<String, String> keys = new HashMap<>();
        for (String line : lines) {
            String[] parts = line.split("=", 2);
            if (parts.length < 2) {
                throw invalid(RULE + ": " + Texts.quote(line) + " is not KEY=VALUE");
            }
            keys.put(parts[0].strip(), parts[1].strip());
        }
        String name = Objects.requireNonNullElse(keys.remove("name"), "trial");
        AlarmService running = service;
        if (running == null) {
            throw new QueryException(QueryException.Reason.UNAVAILABLE, "the alarm table is not running");
        }
        try {
            return running.tryRule(keys, name).stream()
                    .sorted(AlarmRow.ORDER)
                    .map(Alarm.class::cast)
                    .toList();
        } catch (ConfigException e) {
            throw invalid(e.getMessage());
        }
    }

    private static QueryException invalid(String message) {
        return new QueryException(QueryException.Reason.INVALID, message);
    }

    @Override
    public JsonObject json(Alarm alarm) {
        return new JsonObject()
                .put("id", alarm.id())
                .put("source", alarm.source())
                .put("resource", alarm.resource())
                .put("type", alarm.type())
                .put("severity", alarm.severity())
                .put("text", alarm.text())
                .put("raised", alarm.raised())
                .put("changed", alarm.changed())
                .put("cleared", alarm.cleared())
                .put("count", alarm.count())
                .put("acknowledgedBy", alarm.acknowledgedBy())
                .put("certain", alarm.isCertain());
    }

    @Override
    public List<Column<Alarm>> columns(Instant now) {
        return List.of(
                Column.name("ID", Alarm::id),
                Column.name("SEVERITY", AlarmListing::severity),
                Column.name("SOURCE", Alarm::source),
                Column.text("RESOURCE", Alarm::resource),
                Column.text("TYPE", Alarm::type),
                Column.number("AGE", alarm -> HumanUnits.age(alarm.raised(), now)),
                Column.number("COUNT", alarm -> HumanUnits.count(alarm.count())),
                Column.text("ACK", alarm -> alarm.acknowledgedBy().orElse("")),
                Column.text("TEXT", Alarm::text));
    }

    private static String severity(Alarm alarm) {
        String status = alarm.cleared().isPresent()
                ? AlarmRow.CLEARED
                : alarm.severity().name().toLowerCase(Locale.ROOT);
        return alarm.isCertain() ? status : status + "?";
    }

    @Override
    public String whenEmpty(NodeView view) {
        return "No alarms.";
    }

    /** Wrong files are remarks and not rows, so that the JSON holds nothing but alarms. */
    @Override
    public List<String> remarks(NodeView view, List<Alarm> items) {
        List<String> remarks = new ArrayList<>();
        if (items.stream().anyMatch(alarm -> !alarm.isCertain())) {
            remarks.add("? Events were missed, so this alarm may have changed.");
        }
        AlarmService running = service;
        if (running != null) {
            AlarmStatus status = new AlarmStatus(running);
            remarks.addAll(view.isAdmin() ? status.problems() : status.problemsVisibleTo(view.access()));
        }
        view.configProblems().stream()
                .filter(problem -> problem.file().startsWith("io.tocsin.alarm"))
                .forEach(problem -> remarks.add((problem.isHint() ? "Hint: " : "Invalid: ") + problem.getMessage()));
        return remarks;
    }
}
