package io.tocsin.senders.relay;

import io.tocsin.api.Event;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.query.events.EventSummary;
import io.tocsin.query.events.EventTypes;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Writes an event as a message of RFC 5424, with its source as HOSTNAME, its type as MSGID and its values as MSG. A
 * message is one printable line, so that a server which stores lines cannot be made to store a forged one.
 */
final class SyslogFormatter {
    /** The facilities in the order of their codes (section 6.2.1). */
    static final List<String> FACILITIES = List.of(
            "kern",
            "user",
            "mail",
            "daemon",
            "auth",
            "syslog",
            "lpr",
            "news",
            "uucp",
            "cron",
            "authpriv",
            "ftp",
            "ntp",
            "audit",
            "alert",
            "clock",
            "local0",
            "local1",
            "local2",
            "local3",
            "local4",
            "local5",
            "local6",
            "local7");

    /** Every server takes this much (section 6.1), and the longest header fits into it. */
    static final int MIN_BYTES = 480;

    private static final int MAX_HOSTNAME_LENGTH = 255;
    private static final int MAX_MSGID_LENGTH = 32;
    private static final int INFORMATIONAL = 6;
    private static final Pattern NOT_PRINTABLE_ASCII = Pattern.compile("[^!-~]");
    private static final String BYTE_ORDER_MARK = "\uFEFF";
    private static final byte[] ELLIPSIS = {'.', '.', '.'};

    private final int facility;
    private final int maxBytes;

    SyslogFormatter(String facility, int maxBytes) {
        this.facility = FACILITIES.indexOf(facility);
        this.maxBytes = maxBytes;
    }

    byte[] format(Event event) {
        EventSummary summary = EventSummary.of(event, maxBytes);
        int priority = facility * 8
                + summary.severity().map(SyslogFormatter::severityCode).orElse(INFORMATIONAL);
        String text = Texts.printable(summary.toString());
        // Section 6.4 marks UTF-8. Servers keep the mark as text, so a message in plain ASCII goes without it.
        String message = String.join(
                " ",
                "<" + priority + ">1",
                Rfc3339.format(event.eventTime()).replaceFirst("(\\.\\d{6})\\d+", "$1"),
                headerField(event.source(), MAX_HOSTNAME_LENGTH),
                "tocsin",
                "-",
                headerField(EventTypes.nameOf(event), MAX_MSGID_LENGTH),
                "-",
                text.chars().allMatch(c -> c < 0x80) ? text : BYTE_ORDER_MARK + text);
        return truncate(message.getBytes(StandardCharsets.UTF_8));
    }

    /** Maps the severities of alarms as RFC 5674, section 2, does, and those of syslog by their names. */
    private static int severityCode(String severity) {
        return switch (severity.substring(severity.indexOf(':') + 1).toLowerCase(Locale.ROOT)) {
            case "emergency" -> 0;
            case "critical", "alert" -> 1;
            case "major" -> 2;
            case "minor", "error" -> 3;
            case "warning" -> 4;
            case "indeterminate", "cleared", "notice" -> 5;
            case "debug" -> 7;
            default -> INFORMATIONAL;
        };
    }

    private static String headerField(String text, int maxLength) {
        String ascii = NOT_PRINTABLE_ASCII.matcher(text).replaceAll("_");
        return ascii.isEmpty() ? "-" : ascii.substring(0, Math.min(ascii.length(), maxLength));
    }

    /** Cuts between characters, and ends with dots. */
    private byte[] truncate(byte[] message) {
        if (message.length <= maxBytes) {
            return message;
        }
        int end = maxBytes - ELLIPSIS.length;
        while ((message[end] & 0xC0) == 0x80) {
            end--;
        }
        return ByteBuffer.allocate(end + ELLIPSIS.length)
                .put(message, 0, end)
                .put(ELLIPSIS)
                .array();
    }
}
