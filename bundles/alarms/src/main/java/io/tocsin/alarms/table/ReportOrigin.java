package io.tocsin.alarms.table;

import java.time.Instant;

/**
 * Where a report came from.
 *
 * @param rule the name of the rule that read it
 * @param scope names the list of the device that would have the alarm, if there is one, and is otherwise empty
 * @param event the whole notification
 * @param time when the event arrived
 */
@SuppressWarnings("ArrayRecordComponent")
public record ReportOrigin(String source, String rule, String scope, byte[] event, Instant time) {}
