package io.tocsin.internal.log;

import java.time.Instant;
import javax.xml.namespace.QName;

/**
 * A validated notification, in the form in which the log stores and returns it.
 *
 * @param xml the {@code <notification>} element in UTF-8; shared rather than copied, so nobody may write to it
 * @param feed which subscription at the device brought it; empty for what Tocsin or a bundle made
 * @param telemetry whether it is a push update, which only {@code telemetry/NAME} holds
 */
@SuppressWarnings("ArrayRecordComponent")
public record LogEntry(
        byte[] xml, QName type, Instant eventTime, Instant receivedTime, String feed, boolean telemetry) {}
