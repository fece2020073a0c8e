package io.tocsin.alarms.rules;

import io.tocsin.alarms.table.AlarmReport;

/** Takes what the rules find in one event. */
public interface ReportSink {
    /** Takes a report. The scope names the device's list that would have the alarm, and is empty if there is none. */
    void report(String rule, String scope, AlarmReport report);

    /** Says that the scope has no active alarms beside those that this event has reported so far. */
    default void complete(String scope) {}

    /** Says that a rule could not read the event. */
    default void failed(String rule, String cause) {}
}
