package io.tocsin.api.alarm;

import java.time.Instant;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/**
 * One alarm at one moment, in the model of RFC 8632. It is immutable. Its times are those at which events reached
 * Tocsin, because a device's clock may be wrong.
 */
@ProviderType
public interface Alarm {
    /** How bad an alarm is, from the worst down. */
    enum Severity {
        CRITICAL,
        MAJOR,
        MINOR,
        WARNING,
        INDETERMINATE
    }

    /** Returns a short name for this source, resource and type. It is the same on every node and after a restart. */
    String id();

    /** Returns the device, or the name that a publisher gave. */
    String source();

    /** Returns the part of the source that has the fault, such as an interface. */
    String resource();

    /** Returns the kind of fault. */
    String type();

    /** Returns the latest severity. A cleared alarm keeps the one that it had last. */
    Severity severity();

    /** Returns the latest description, for people. */
    String text();

    /** Returns when the alarm last became active. */
    Instant raised();

    /** Returns when the alarm was last raised, cleared or given another severity. */
    Instant changed();

    /** Returns when the alarm was cleared, or nothing while it is active. */
    Optional<Instant> cleared();

    /** Returns how many events have raised or repeated the alarm. */
    long count();

    /** Returns the user who has acknowledged the alarm since it was last raised. */
    Optional<String> acknowledgedBy();

    /** Returns false if events of the source were missed, and nothing has confirmed the alarm since. */
    boolean isCertain();
}
