package io.tocsin.alarms.views;

import io.tocsin.alarms.AlarmService;
import io.tocsin.alarms.engine.AlarmEngine;
import io.tocsin.alarms.table.AlarmRow;
import io.tocsin.alarms.table.AlarmTable;
import io.tocsin.api.alarm.Alarm.Severity;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.status.MetricSource;
import io.tocsin.internal.status.ProblemSource;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.query.HumanUnits;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Shows the table's troubles in {@code tocsin:status}, and its figures as metrics. */
@Component(
        service = {ProblemSource.class, MetricSource.class},
        immediate = true)
public final class AlarmStatus implements ProblemSource, MetricSource {
    private static final int MAX_LISTED = 5;
    private static final Duration MAX_LAG = Duration.ofSeconds(10);

    private final AlarmService service;
    private final AlarmEngine engine;

    @Activate
    public AlarmStatus(@Reference AlarmService service) {
        this.service = service;
        engine = service.engine();
    }

    @Override
    public List<String> problems() {
        List<String> problems = new ArrayList<>();
        engine.failure().ifPresent(cause -> problems.add("The alarm table stands still: " + cause));
        engine.progress()
                .saveFailure()
                .ifPresent(
                        cause -> problems.add("A snapshot of the alarms cannot be saved: " + Texts.printable(cause)));
        engine.recentTrouble().ifPresent(problems::add);
        problems.addAll(progress());
        problems.addAll(ofSources(source -> true, row -> true));
        return problems;
    }

    @Override
    public List<String> problemsVisibleTo(AccessView view) {
        List<String> problems = new ArrayList<>();
        engine.failure().ifPresent(cause -> problems.add("The alarm table stands still."));
        problems.addAll(progress());
        problems.addAll(ofSources(view::sees, row -> view.seesAlarm(row.source(), row.raisingEvent())));
        return problems;
    }

    private List<String> progress() {
        AlarmEngine.Progress progress = engine.progress();
        List<String> problems = new ArrayList<>();
        if (progress.lag().compareTo(MAX_LAG) > 0) {
            problems.add("The alarm table is " + HumanUnits.span(progress.lag()) + " behind the log.");
        }
        progress.ruleChange()
                .filter(Instant.EPOCH::isBefore)
                .ifPresent(reached ->
                        problems.add("New alarm rules are being applied to the stored events, and have got to "
                                + Rfc3339.format(reached.truncatedTo(ChronoUnit.SECONDS)) + "."));
        return problems;
    }

    private List<String> ofSources(Predicate<String> seesSource, Predicate<AlarmRow> seesAlarm) {
        List<String> problems = new ArrayList<>(service.lists().problems(seesSource));
        engine.current().ifPresent(current -> {
            problems.addAll(firstFew(overflows(current.table()).entrySet().stream()
                    .filter(overflow -> seesSource.test(overflow.getKey()))
                    .map(overflow -> "The alarms of " + Texts.quote(overflow.getKey()) + " are incomplete: "
                            + HumanUnits.count(overflow.getValue().raises(), "raise") + " met the limit "
                            + overflow.getValue().limit() + " of io.tocsin.alarms.cfg.")
                    .toList()));
            problems.addAll(firstFew(current.table().flapping().stream()
                    .filter(seesAlarm)
                    .map(
                            row -> "Alarm " + row.id() + " of " + Texts.quote(row.source())
                                    + " is flapping: it has changed more often than changes.max of io.tocsin.alarms.cfg allows, so only its last change in this minute will be announced.")
                    .toList()));
        });
        return problems;
    }

    /** An overflow shows for as long as its source is full, and for a day after the last raise that it lost. */
    private Map<String, AlarmTable.Overflow> overflows(AlarmTable table) {
        Instant since = service.clock().instant().minus(Duration.ofDays(1));
        Map<String, AlarmTable.Overflow> overflows = table.overflows();
        overflows
                .entrySet()
                .removeIf(overflow -> overflow.getValue().latest().isBefore(since) && !table.isFull(overflow.getKey()));
        return overflows;
    }

    private static List<String> firstFew(List<String> problems) {
        if (problems.size() <= MAX_LISTED) {
            return problems;
        }
        return Stream.concat(
                        problems.stream().limit(MAX_LISTED),
                        Stream.of("There are " + (problems.size() - MAX_LISTED) + " more of that kind."))
                .toList();
    }

    @Override
    public List<MetricSample> metrics() {
        List<MetricSample> samples = new ArrayList<>();
        AlarmEngine.Progress progress = engine.progress();
        MetricSample whole = new MetricSample("alarm_table")
                .flag(
                        "up",
                        engine.current().isPresent() && engine.failure().isEmpty(),
                        "Whether the alarm table follows the log")
                .flag("announcing", progress.announcing(), "Whether this node writes the stream alarms")
                .seconds("lag", progress.lag().toMillis(), "How far the alarm table is behind the log")
                .counter("changes", engine.announced(), "Changes that this node has announced");
        samples.add(whole);
        engine.current().map(AlarmEngine.Current::table).ifPresent(table -> {
            whole.gauge("uncertain", table.countUncertain(), "Active alarms whose source has missed events")
                    .gauge("flapping", table.flapping().size(), "Alarms whose changes are held back")
                    .gauge("overflowing_sources", overflows(table).size(), "Sources that have lost raises to a limit")
                    .gauge("memory_bytes", table.weight(), "An estimate of the heap that the alarm table takes");
            for (Severity severity : Severity.values()) {
                samples.add(new MetricSample("alarms")
                        .label("severity", severity.name().toLowerCase(Locale.ROOT))
                        .gauge("active", table.countActive(severity), "Active alarms"));
            }
        });
        return samples;
    }
}
