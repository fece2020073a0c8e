package io.tocsin.internal.status;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The state of collection from one device.
 *
 * @param address {@code host:port}, or {@code call home}
 * @param since when it entered this state
 * @param error the last cause of failure, kept while retrying
 * @param owner in a cluster, the node that collects from it; otherwise empty
 * @param labels sorted by key
 * @param origin where the device is defined, such as the name of a file or a line of an inventory
 */
public record DeviceStatus(
        String name,
        String address,
        State state,
        Instant since,
        Optional<String> error,
        String owner,
        List<Feed> feeds,
        Optional<Instant> lastEvent,
        Counters counters,
        Map<String, String> labels,
        String origin) {

    /** Creates the status of a device whose labels and origin are not known here. */
    public DeviceStatus(
            String name,
            String address,
            State state,
            Instant since,
            Optional<String> error,
            String owner,
            List<Feed> feeds,
            Optional<Instant> lastEvent,
            Counters counters) {
        this(name, address, state, since, error, owner, feeds, lastEvent, counters, Map.of(), "");
    }

    /** The states of a device. Users see their names in lower case. */
    public enum State {
        CONNECTING,
        /** Tocsin is waiting for the device to call home. */
        WAITING,
        SUBSCRIBED,
        FAILED,
        /** The configuration is wrong. */
        INVALID,
        /** Another node of the cluster has the device, or none has yet. */
        STANDBY,
        /** An operator has switched collection off. */
        DISABLED
    }

    /**
     * One subscription at the device.
     *
     * @param name the device's stream, or {@code push-NAME}
     * @param dialect as configuration spells it; empty until it is known
     * @param error the device's refusal, with its hints
     */
    public record Feed(String name, String dialect, boolean subscribed, Optional<String> error) {}

    /**
     * Counts since the device was configured in this run.
     *
     * @param repeats replayed events that were dropped as stored already
     * @param gaps {@code events-missed} announced
     * @param rejected messages that could not be read
     * @param repaired events in which a character or the event time had to be replaced
     */
    public record Counters(
            long events, long bytes, long reconnects, long repeats, long gaps, long rejected, long repaired) {}
}
