package io.tocsin.alarms.engine;

import io.tocsin.alarms.events.TableEvents;
import io.tocsin.alarms.rules.FileRule;
import io.tocsin.alarms.rules.RuleSet;
import io.tocsin.alarms.table.AlarmRow;
import io.tocsin.alarms.table.AlarmTable;
import io.tocsin.api.Event;
import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.alarm.AlarmEntries;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.protocol.Rfc3339;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** Answers questions about the past by reading the log on the caller's thread. It is thread-safe. */
public final class AlarmHistory {
    /** Each reading can hold a table of its own, so only this many run at once. */
    private static final int MAX_READERS = 2;

    private static final Duration QUEUE_TIMEOUT = Duration.ofSeconds(5);

    /** The log is only roughly in the order of arrival, so reading goes on this far beyond the time that is asked for. */
    private static final Duration DISORDER = Duration.ofMinutes(10);

    private static final long MAX_EVENT_BYTES = 16 << 20;

    private final EngineContext context;
    private final EventLog log;
    private final Semaphore readers = new Semaphore(MAX_READERS, true);

    AlarmHistory(EngineContext context) {
        this.context = context;
        log = context.log();
    }

    /** Returns all rows as they stood at a time, under the present rules. */
    public List<AlarmRow> at(Instant time, AlarmEngine.Current now) {
        Optional<Instant> aged = log.status().aged();
        if (aged.isPresent() && time.isBefore(aged.get())) {
            throw new RefusedException(
                    RefusedException.Reason.INVALID_TIME,
                    "the log reaches back only to " + Rfc3339.format(aged.get()) + ", so earlier alarms are not known");
        }
        return read(() -> rowsAt(time, now, aged));
    }

    private List<AlarmRow> rowsAt(Instant time, AlarmEngine.Current now, Optional<Instant> aged) throws IOException {
        Optional<StartingPoint> stored = StartingPoint.load(context, time);
        StartingPoint start = stored.orElseGet(() -> StartingPoint.empty(now.rules(), log.tail(), Instant.EPOCH));
        AlarmTable table = start.snapshot().table();
        changeRules(table, start.snapshot().rules(), now.rules(), start.position());
        EventApplier applier = new EventApplier(table, now.rules(), failure -> {});
        LogReader reader = log.read(start.position(), EventApplier.INPUT);
        Position head = log.head();
        boolean whole = stored.isPresent() || aged.isEmpty();
        boolean done = false;
        while (!done) {
            LogPage page = nextPage(reader, head);
            if (page.gap().filter(gap -> !gap.from().isAfter(time)).isPresent()) {
                table.noteGapInLog(time);
                whole = false;
            }
            page.events().stream()
                    .filter(event ->
                            !start.holds(event) && !event.receivedTime().isAfter(time))
                    .forEach(applier::apply);
            done = page.done()
                    || (!page.events().isEmpty()
                            && page.events().stream()
                                    .allMatch(event ->
                                            event.receivedTime().minus(DISORDER).isAfter(time)));
        }
        return whole ? table.rows(true) : completed(table, now.table(), time);
    }

    /** Where events are gone, the present table helps: an alarm that has not changed since was the same then. */
    private static List<AlarmRow> completed(AlarmTable then, AlarmTable now, Instant time) {
        Map<String, AlarmRow> rows = new HashMap<>();
        then.rows(true).forEach(row -> rows.put(row.id(), row));
        for (AlarmRow row : now.rows(true)) {
            if (!row.modified().isAfter(time)) {
                rows.put(row.id(), row);
            } else if (!row.raised().isAfter(time)
                    && row.cleared().map(time::isBefore).orElse(true)) {
                rows.merge(row.id(), row.asGuessAt(time), (known, guess) -> known.isActive() ? known : guess);
            }
        }
        return new ArrayList<>(rows.values());
    }

    /** Returns the rows that a rule would make of the stored events, together with the present rules. */
    public List<AlarmRow> tryRule(FileRule rule, AlarmEngine.Current now) {
        return read(() -> {
            RuleSet rules = now.rules().with(rule);
            AlarmTable table = new AlarmTable(rules.limits());
            changeRules(table, now.rules().withoutFile(rule.fileName()), rules, log.head());
            return table.rows(true);
        });
    }

    private void changeRules(AlarmTable table, RuleSet before, RuleSet after, Position position) throws IOException {
        if (after.differences(before).isEmpty()) {
            return;
        }
        RuleChange change = new RuleChange(log, table, before, after, failure -> {});
        while (!change.advance(position)) {
            checkWanted();
        }
        change.finish(table, context.clock().instant());
    }

    /** Returns the latest events about an alarm that {@code visible} passes, oldest first. */
    public List<Event> events(AlarmRow alarm, RuleSet rules, int limit, Predicate<LoggedEvent> visible) {
        return read(() -> {
            Deque<LoggedEvent> latest = new ArrayDeque<>();
            long bytes = 0;
            LogReader reader = log.read(log.tail(), LogSelection.ofSource(alarm.source(), Instant.MIN, Instant.MAX));
            Position head = log.head();
            LogPage page;
            do {
                page = nextPage(reader, head);
                for (LoggedEvent event : page.events()) {
                    if (isAbout(event, alarm.id(), rules) && visible.test(event)) {
                        latest.add(event);
                        bytes += event.entry().xml().length;
                    }
                    while (latest.size() > limit || (bytes > MAX_EVENT_BYTES && latest.size() > 1)) {
                        bytes -= latest.remove().entry().xml().length;
                    }
                }
            } while (!page.done());
            return List.<Event>copyOf(latest);
        });
    }

    private static boolean isAbout(LoggedEvent event, String id, RuleSet rules) {
        if (TableEvents.isTableEvent(event.entry())) {
            return event.entry().feed().equals(AlarmEntries.OPERATOR_FEED)
                    && event.value("id").equals(Optional.of(id));
        }
        Set<String> ids = new HashSet<>();
        if (rules.mayRead(event.type())) {
            rules.read(event.source(), event.entry(), (rule, scope, report) -> ids.add(report.id(event.source())));
        }
        return ids.contains(id);
    }

    private LogPage nextPage(LogReader reader, Position until) throws IOException {
        checkWanted();
        return reader.next(until);
    }

    private void checkWanted() throws InterruptedIOException {
        context.checkRunning();
        if (Thread.currentThread().isInterrupted()) {
            throw new InterruptedIOException("the question was withdrawn");
        }
    }

    private interface Reading<T> {
        T run() throws IOException;
    }

    private <T> T read(Reading<T> reading) {
        try {
            if (!readers.tryAcquire(QUEUE_TIMEOUT.toSeconds(), TimeUnit.SECONDS)) {
                throw unavailable("too many others are reading it; try again later");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw unavailable("the question was withdrawn");
        }
        try {
            return reading.run();
        } catch (IOException e) {
            throw unavailable(String.valueOf(e.getMessage()));
        } finally {
            readers.release();
        }
    }

    private static RefusedException unavailable(String cause) {
        return new RefusedException(
                RefusedException.Reason.UNAVAILABLE, "the past of the alarms cannot be read: " + cause);
    }
}
