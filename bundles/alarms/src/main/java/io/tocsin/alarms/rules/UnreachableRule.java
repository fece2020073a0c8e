package io.tocsin.alarms.rules;

import io.tocsin.alarms.table.AlarmReport;
import io.tocsin.alarms.table.AlarmTable;
import io.tocsin.api.alarm.Alarm.Severity;
import io.tocsin.protocol.xml.XmlException;

/** Raises an alarm while Tocsin cannot collect from a device. */
final class UnreachableRule implements AlarmRule {
    /** The collector says this of a device that it has no reason to reach. */
    private static final String NO_SUBSCRIPTIONS = "nothing to subscribe to";

    @Override
    public void read(RuleInput event, ReportSink reports) throws XmlException {
        if (!event.entry.feed().isEmpty()) {
            // The device is another Tocsin, and speaks of one of its own devices.
            return;
        }
        String state = Elements.text(event.content(), "state");
        String error = Elements.text(event.content(), "error");
        // A device that calls home also waits after each start of Tocsin, but without an error.
        boolean lost = state.equals("failed")
                || (state.equals("waiting") && !error.isEmpty() && !error.startsWith(NO_SUBSCRIPTIONS));
        if (lost || state.equals("subscribed") || state.equals("disabled")) {
            String text = lost ? error : "The device is " + state;
            reports.report(
                    AlarmTable.UNREACHABLE,
                    "",
                    AlarmReport.of(event.source, AlarmTable.UNREACHABLE, Severity.MAJOR, text, !lost));
        }
    }
}
