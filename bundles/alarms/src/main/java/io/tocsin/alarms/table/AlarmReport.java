package io.tocsin.alarms.table;

import io.tocsin.api.alarm.Alarm.Severity;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * What an event says about one alarm.
 *
 * @param key tells the alarm from the others of its source
 * @param severity null if the event gives none
 */
public record AlarmReport(
        Kind kind,
        String key,
        String resource,
        String type,
        @Nullable Severity severity,
        String text) {
    /** What is being said. */
    public enum Kind {
        /** The fault has occurred, or has occurred again. */
        RAISE,
        /** The fault exists, according to a list or to telemetry. It is not counted again, and may leave values out. */
        STATE,
        CLEAR
    }

    /** Returns a report about the alarm that a resource and a type identify. */
    public static AlarmReport of(String resource, String type, Severity severity, String text, boolean cleared) {
        return new AlarmReport(
                cleared ? Kind.CLEAR : Kind.RAISE, resource + '\0' + type, resource, type, severity, text);
    }

    /** Returns the report for a model whose alarms have a key of their own. */
    public AlarmReport withKey(String ownKey) {
        return new AlarmReport(kind, ownKey, resource, type, severity, text);
    }

    /** Returns the report as an entry of a list. */
    public AlarmReport asState() {
        return kind == Kind.RAISE ? new AlarmReport(Kind.STATE, key, resource, type, severity, text) : this;
    }

    /** Returns the alarm's id. It starts with a letter, because Karaf's shell would reformat a word that is a number. */
    public String id(String source) {
        try {
            byte[] hash =
                    MessageDigest.getInstance("SHA-256").digest((source + '\0' + key).getBytes(StandardCharsets.UTF_8));
            return "a" + HexFormat.of().formatHex(hash, 0, Long.BYTES).substring(1);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-256", e);
        }
    }
}
