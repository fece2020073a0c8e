package io.tocsin.alarms.rules;

import io.tocsin.api.alarm.Alarm.Severity;
import java.util.Locale;
import java.util.Set;

/** Reads the many ways in which devices write a severity. */
final class SeverityNames {
    private static final Set<String> CLEARED = Set.of("cleared", "clear", "non-alarmed");

    private SeverityNames() {}

    static boolean isCleared(String text) {
        return CLEARED.contains(word(text)) || text.strip().equalsIgnoreCase("non_alarmed");
    }

    /** Also knows the severe levels of syslog. Anything unknown is indeterminate. */
    static Severity parse(String text) {
        return switch (word(text)) {
            case "critical", "alert", "emergency" -> Severity.CRITICAL;
            case "major" -> Severity.MAJOR;
            case "minor", "error" -> Severity.MINOR;
            case "warning" -> Severity.WARNING;
            default -> Severity.INDETERMINATE;
        };
    }

    /** Drops a prefix, and the start of an identity such as {@code SEVERITY_TYPE_MAJOR}. */
    private static String word(String text) {
        return text.substring(Math.max(text.lastIndexOf(':'), text.lastIndexOf('_')) + 1)
                .strip()
                .toLowerCase(Locale.ROOT);
    }
}
