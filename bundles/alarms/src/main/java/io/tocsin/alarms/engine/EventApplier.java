package io.tocsin.alarms.engine;

import io.tocsin.alarms.events.TableEvents;
import io.tocsin.alarms.rules.AlarmModel;
import io.tocsin.alarms.rules.ReportSink;
import io.tocsin.alarms.rules.RuleSet;
import io.tocsin.alarms.table.AlarmReport;
import io.tocsin.alarms.table.AlarmTable;
import io.tocsin.alarms.table.ReportOrigin;
import io.tocsin.internal.alarm.AlarmEntries;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.event.Notifications;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import java.time.Instant;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;

/** Applies events to a table under one set of rules. Only one thread may use it. */
final class EventApplier {
    /** Selects all that can change the table, which the announced changes cannot. */
    static final LogSelection INPUT =
            new LogSelection(source -> !source.equals(AlarmEntries.CHANGES_SOURCE), Instant.MIN, Instant.MAX);

    private static final QName EVENTS_MISSED = new QName(Namespaces.TOCSIN, "events-missed");

    private final AlarmTable table;
    private final RuleSet rules;
    private final Consumer<String> failures;
    private BiConsumer<String, String> observer = (rule, id) -> {};

    /** {@code failures} is given a sentence for each event that a rule cannot read. */
    EventApplier(AlarmTable table, RuleSet rules, Consumer<String> failures) {
        this.table = table;
        this.rules = rules;
        this.failures = failures;
        table.setLimits(rules.limits());
    }

    /** Sets who is told the rule and the alarm's id of each report that has found or made a row. */
    void observe(BiConsumer<String, String> ruleAndId) {
        observer = ruleAndId;
    }

    void apply(LoggedEvent event) {
        LogEntry entry = event.entry();
        if (TableEvents.isTableEvent(entry)) {
            applyTableEvent(event.source(), entry);
            return;
        }
        if (entry.type().equals(EVENTS_MISSED)) {
            table.noteGap(event.source(), entry.receivedTime());
        }
        if (rules.mayRead(entry.type())) {
            rules.read(event.source(), entry, new TableSink(event.source(), entry));
        }
    }

    private void applyTableEvent(String source, LogEntry entry) {
        Instant time = entry.receivedTime();
        try {
            Element content = TableEvents.contentOf(entry);
            String id = Xml.text(content, "id").orElse("");
            String user = Xml.text(content, "user").orElse("");
            switch (entry.type().getLocalPart()) {
                case TableEvents.ACKNOWLEDGED -> table.acknowledge(source, id, user, time);
                case TableEvents.CLEARED -> table.clearByOperator(source, id, user, time);
                case TableEvents.DEVICE_REMOVED -> table.clearSource(source, time);
                case TableEvents.FLAPPING_ENDED -> table.endFlapping(source, time);
                case TableEvents.LIST_READ -> applyLists(source, content, time);
                default -> {}
            }
        } catch (XmlException e) {
            failures.accept("The alarm list of " + Texts.quote(source) + " cannot be read: " + e.getMessage());
        }
    }

    /** An alarm that had an event while the list was on its way is left alone, because the event may be the newer. */
    private void applyLists(String source, Element lists, Instant time) {
        Instant requested = Xml.text(lists, "requested").map(Instant::parse).orElse(time);
        for (AlarmModel model : AlarmModel.values()) {
            Optional<Element> list = Xml.child(lists, model.module()).filter(any -> rules.has(model.module()));
            if (list.isEmpty()) {
                continue;
            }
            Set<String> listed = new HashSet<>();
            for (Element entry : Xml.children(list.get())) {
                AlarmReport report = model.report(entry).asState();
                String id = report.id(source);
                listed.add(id);
                if (!table.isReportedSince(source, id, requested)) {
                    byte[] event = Notifications.start(time).element(entry).toBytes();
                    applyReport(report, new ReportOrigin(source, model.module(), model.module(), event, time));
                }
            }
            table.clearAbsent(
                    source,
                    model.module(),
                    id -> !listed.contains(id) && !table.isReportedSince(source, id, requested),
                    time);
        }
        table.noteListRead(source, requested, time);
    }

    private String applyReport(AlarmReport report, ReportOrigin origin) {
        String id = table.apply(report, origin);
        if (table.contains(origin.source(), id)) {
            observer.accept(origin.rule(), id);
        }
        return id;
    }

    private final class TableSink implements ReportSink {
        private final String source;
        private final LogEntry entry;
        private final Set<String> reported = new HashSet<>();

        TableSink(String source, LogEntry entry) {
            this.source = source;
            this.entry = entry;
        }

        @Override
        public void report(String rule, String scope, AlarmReport report) {
            reported.add(applyReport(report, new ReportOrigin(source, rule, scope, entry.xml(), entry.receivedTime())));
        }

        @Override
        public void complete(String scope) {
            table.clearAbsent(source, scope, id -> !reported.contains(id), entry.receivedTime());
        }

        @Override
        public void failed(String rule, String cause) {
            failures.accept("Alarm rule " + Texts.quote(rule) + " could not read an event of " + Texts.quote(source)
                    + ": " + cause);
        }
    }
}
