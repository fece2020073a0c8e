package io.tocsin.alarms.engine;

import io.tocsin.alarms.rules.RuleSet;
import io.tocsin.alarms.table.AlarmRow;
import io.tocsin.alarms.table.AlarmTable;
import io.tocsin.alarms.table.TableMerge;
import io.tocsin.api.Position;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.log.SourceWriter;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Follows the log from a snapshot, and keeps a table. Every node does that for itself. The one node that holds the claim
 * also announces the changes and saves the snapshots. Only one thread may use a follower, and after any failure it is
 * thrown away and a new one starts from the newest snapshot.
 *
 * <p>Each change is announced exactly once, because three things hold:
 *
 * <ol>
 *   <li>The changes after a snapshot follow from that snapshot and the log alone, so a successor finds the same ones.
 *   <li>A snapshot is saved only when all changes before it are stored, or are in it as pending. New rules and their
 *       changes are saved before any of those is announced.
 *   <li>The claim lets one node write at a time, and a new writer leaves out what it finds written.
 * </ol>
 */
final class TableFollower {
    /** A log younger than this belongs to a new installation, which has no past to keep quiet about. */
    private static final Duration NEW_LOG = Duration.ofMinutes(10);

    private static final Duration SAVE_INTERVAL = Duration.ofSeconds(1);
    private static final Duration MAX_SAVE_INTERVAL = Duration.ofMinutes(1);
    private static final Duration POSITION_INTERVAL = Duration.ofSeconds(5);

    /** A large table is saved less often, so that saving takes no more than one part in this many of the time. */
    private static final int SAVE_COST_FACTOR = 20;

    /** Old events are read this much faster than new ones, so that a change of the rules catches up. */
    private static final int PAST_PAGES_PER_STEP = 8;

    private final EngineContext context;
    private final EventLog log;
    private final StartingPoint start;
    private final AlarmTable table;
    private final LogReader reader;
    private @Nullable ChangeAnnouncer announcer;
    private RuleSet rules;
    private EventApplier applier;
    private @Nullable RuleChange ruleChange;
    private Position position;
    private Instant time;
    private boolean awaitsFirstTable;
    private boolean skipping;
    private boolean hadGap;
    private SnapshotStore.@Nullable Entry saved;
    private @Nullable String saveFailure;
    private long savedVersion = -1;
    private Instant savedAt = Instant.MIN;
    private Duration saveInterval = SAVE_INTERVAL;

    /** Loads the newest snapshot. {@code writer} is null on a node that does not hold the claim. */
    TableFollower(EngineContext context, RuleSet configured, @Nullable SourceWriter writer) throws IOException {
        this.context = context;
        log = context.log();
        Optional<StartingPoint> stored = StartingPoint.load(context, Instant.MAX);
        Instant now = context.clock().instant();
        awaitsFirstTable = stored.isEmpty() && log.status().created().isBefore(now.minus(NEW_LOG));
        start = stored.orElseGet(() -> awaitsFirstTable
                ? StartingPoint.empty(configured.withoutRules(), log.head(), now)
                : StartingPoint.empty(configured, log.tail(), Instant.EPOCH));
        table = start.snapshot().table();
        rules = start.snapshot().rules();
        position = start.position();
        time = start.time();
        skipping = !start.skipThrough().equals(Instant.MIN);
        applier = new EventApplier(table, rules, context.failures()::add);
        reader = log.read(position, EventApplier.INPUT);
        if (writer != null) {
            ChangeAnnouncer own = new ChangeAnnouncer(context, writer, start.announced(), start.skipThrough());
            announcer = own;
            table.announceTo(own::add);
            start.snapshot().pending().forEach(own::add);
            if (stored.isEmpty() && !awaitsFirstTable) {
                context.snapshots().save(start.snapshot(), time, position, start.announced());
            }
        }
    }

    /** Applies the next page, and returns whether the table has reached a position. */
    boolean advance(Position until) throws IOException {
        LogPage page = reader.next(until);
        page.gap().filter(gap -> gap.to().isAfter(start.skipThrough())).ifPresent(gap -> {
            table.noteGapInLog(gap.to());
            hadGap = true;
        });
        for (LoggedEvent event : page.events()) {
            if (!start.holds(event)) {
                applier.apply(event);
                time = event.receivedTime().isAfter(time) ? event.receivedTime() : time;
            }
        }
        position = page.end();
        if (announcer != null) {
            announcer.flush();
        }
        return page.done();
    }

    /** Starts to apply other rules to the past, in place of any change that is under way. */
    void changeRules(RuleSet wanted) {
        boolean same = wanted.differences(rules).isEmpty() && wanted.limits().equals(rules.limits());
        ruleChange =
                same && !awaitsFirstTable ? null : new RuleChange(log, table, rules, wanted, context.failures()::add);
    }

    /** Goes on with the change of the rules, and completes it if it has caught up. */
    void advanceRuleChange() throws IOException {
        RuleChange change = ruleChange;
        for (int page = 0; change != null && page < PAST_PAGES_PER_STEP; page++) {
            if (change.advance(position)) {
                completeRuleChange(change);
                return;
            }
        }
    }

    private void completeRuleChange(RuleChange change) throws IOException {
        Instant now = context.clock().instant();
        List<AlarmRow> changes = change.finish(table, now);
        rules = change.rules();
        applier = new EventApplier(table, rules, context.failures()::add);
        ruleChange = null;
        ChangeAnnouncer own = announcer;
        if (own != null) {
            if (awaitsFirstTable) {
                // The stream has changes already if the snapshots were lost.
                changes = TableMerge.changesSince(own.readLastStatuses(), table, now);
            }
            context.snapshots().save(new Snapshot(rules, table, changes), time, position, own.position());
            savedVersion = -1;
            changes.forEach(own::add);
            own.flush();
        }
        awaitsFirstTable = false;
    }

    /** Saves a snapshot if one is due, or only the position if the table has not changed. */
    void saveIfDue() {
        Duration age = Duration.between(savedAt, context.clock().instant()).abs();
        if (age.compareTo(table.version() != savedVersion ? saveInterval : POSITION_INTERVAL) >= 0) {
            save();
        }
    }

    /** A failure leaves the table right, since a snapshot only spares the next start some reading. */
    void save() {
        try {
            writeSnapshot();
            saveFailure = null;
        } catch (IOException e) {
            saveFailure = String.valueOf(e.getMessage());
        }
    }

    private void writeSnapshot() throws IOException {
        ChangeAnnouncer own = announcer;
        // A position among events that are skipped by their time would make a successor apply the rest of them again.
        if (own == null || awaitsFirstTable || skipping) {
            return;
        }
        savedAt = context.clock().instant();
        SnapshotStore.Entry last = saved;
        if (last == null || table.version() != savedVersion) {
            saved = null;
            if (last == null) {
                context.snapshots().removeOrphans();
            }
            SnapshotStore.Entry entry =
                    context.snapshots().save(new Snapshot(rules, table, List.of()), time, position, own.position());
            saved = entry;
            savedVersion = table.version();
            Duration spacing =
                    Duration.between(savedAt, context.clock().instant()).multipliedBy(SAVE_COST_FACTOR);
            saveInterval =
                    Collections.min(List.of(MAX_SAVE_INTERVAL, Collections.max(List.of(SAVE_INTERVAL, spacing))));
        } else if (!last.position().equals(position)) {
            SnapshotStore.Entry entry =
                    new SnapshotStore.Entry(last.name(), last.parts(), time, position, own.position());
            context.snapshots().add(entry);
            saved = entry;
        }
    }

    /** Notes that the table has reached the head of the log. */
    void caughtUp() {
        skipping = false;
        if (announcer != null) {
            announcer.caughtUp(context.clock().instant());
        }
    }

    /** Goes on as a node that does not hold the claim. */
    void stopAnnouncing() {
        announcer = null;
        table.announceTo(change -> {});
    }

    /** Returns whether this node missed events that the node with the claim may have read, once for each time. */
    boolean takeMissedAsFollower() {
        boolean missed = hadGap && announcer == null && !time.equals(start.time());
        hadGap = false;
        return missed;
    }

    boolean isAnnouncing() {
        return announcer != null;
    }

    /** Returns false until a table that started without a snapshot has been built from the past. */
    boolean hasTable() {
        return !awaitsFirstTable;
    }

    AlarmTable table() {
        return table;
    }

    RuleSet rules() {
        return rules;
    }

    /** Returns when the latest event that was read had arrived. */
    Instant time() {
        return time;
    }

    AlarmEngine.Progress progress(Duration lag) {
        return new AlarmEngine.Progress(
                isAnnouncing(),
                lag,
                Optional.ofNullable(ruleChange).map(RuleChange::reached),
                Optional.ofNullable(saveFailure).filter(any -> isAnnouncing()));
    }
}
