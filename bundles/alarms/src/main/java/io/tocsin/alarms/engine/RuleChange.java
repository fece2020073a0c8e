package io.tocsin.alarms.engine;

import io.tocsin.alarms.rules.RuleSet;
import io.tocsin.alarms.table.AlarmReport;
import io.tocsin.alarms.table.AlarmRow;
import io.tocsin.alarms.table.AlarmTable;
import io.tocsin.alarms.table.TableMerge;
import io.tocsin.api.Position;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.protocol.event.MessageReader;
import io.tocsin.protocol.event.NetconfMessage;
import io.tocsin.protocol.xml.XmlCursor;
import java.io.IOException;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Applies a change of the rules to the stored past. It builds a second table from the oldest stored event, page by page,
 * while the live table goes on. When it has caught up, the live table takes over the alarms that the changed rules have
 * to do with. All others keep their history, which can be longer than the log's.
 */
final class RuleChange {
    private final RuleSet rules;
    private final Set<String> changedRules;
    private final AlarmTable rebuilt;
    private final EventApplier applier;
    private final LogReader reader;
    private final boolean needsLog;
    private final Set<String> affectedIds = new HashSet<>();
    private final Set<String> devices = new HashSet<>();
    private Instant reached = Instant.EPOCH;

    RuleChange(EventLog log, AlarmTable live, RuleSet before, RuleSet after, Consumer<String> failures) {
        rules = after;
        changedRules = after.differences(before);
        needsLog = changedRules.stream().anyMatch(after::has);
        rebuilt = new AlarmTable(after.limits());
        applier = new EventApplier(rebuilt, after, failures);
        applier.observe((rule, id) -> {
            if (changedRules.contains(rule)) {
                affectedIds.add(id);
            }
        });
        reader = log.read(log.tail(), EventApplier.INPUT);
        Optional<Instant> aged = log.status().aged();
        if (needsLog && aged.isPresent()) {
            live.rows(true).stream()
                    .filter(row -> !row.raised().isAfter(aged.get()))
                    .forEach(row -> seed(row, aged.get()));
        }
    }

    /** An alarm older than the log stays if its rule is unchanged, or if the changed rule would have raised it too. */
    private void seed(AlarmRow row, Instant aged) {
        if (!changedRules.contains(row.rule()) || (row.raisingEvent().length == 0 && rules.has(row.rule()))) {
            TableMerge.seed(rebuilt, row, Optional.empty(), aged);
        } else if (new MessageReader(XmlCursor.DEFAULT_MAX_DEPTH).read(row.raisingEvent(), row.raised())
                instanceof NetconfMessage.Notification event) {
            rules.read(row.source(), event.toEntry(row.raised(), ""), (rule, scope, report) -> {
                if (rule.equals(row.rule())
                        && report.kind() != AlarmReport.Kind.CLEAR
                        && report.id(row.source()).equals(row.id())) {
                    TableMerge.seed(rebuilt, row, Optional.of(report), aged);
                }
            });
        }
    }

    /** Reads one more page, and returns whether the second table has reached a position. */
    boolean advance(Position until) throws IOException {
        if (!needsLog) {
            return true;
        }
        LogPage page = reader.next(until);
        page.gap().ifPresent(gap -> rebuilt.noteGapInLog(gap.to()));
        for (LoggedEvent event : page.events()) {
            applier.apply(event);
            reached = event.receivedTime();
            if (event.type().equals(RuleSet.DEVICE_STATE)
                    && event.entry().feed().isEmpty()) {
                devices.add(event.source());
            }
        }
        return page.done();
    }

    /** Changes the live table, which must be at the position last reached. Returns the changes to announce. */
    List<AlarmRow> finish(AlarmTable live, Instant now) {
        List<AlarmRow> changes = TableMerge.merge(
                live, rebuilt, row -> changedRules.contains(row.rule()) || affectedIds.contains(row.id()), now);
        // The past can hold alarms of a device that was removed before there was a table to notice it.
        devices.removeIf(device -> live.activeOf(device).isEmpty());
        live.updateDevices(devices, Set.of());
        return changes;
    }

    RuleSet rules() {
        return rules;
    }

    /** Returns when the event that was read last had arrived. */
    Instant reached() {
        return reached;
    }
}
