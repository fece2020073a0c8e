package io.tocsin.kafka.devices;

import io.tocsin.kafka.topics.KafkaStateStore;
import io.tocsin.kafka.write.SourceOwners;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Finds the devices that no node collects, and those that a failover could leave so because some node lacks them. It
 * goes by the table of owners, which every release writes, and so needs no secret.
 */
final class CoverageCheck {
    /** A node lists here the devices that it lacks, so that the nodes which have them can say so too. */
    static final String TABLE = "lacking-devices";
    /** A new device, or one whose owner is changing, is without an owner for less than this. */
    static final Duration DELAY = Duration.ofSeconds(10);

    private static final Duration REPORT_LIFETIME = Duration.ofMinutes(2);
    private static final Duration RENEWAL_INTERVAL = Duration.ofSeconds(30);
    private static final int MAX_REPORTED = 100;

    private final KafkaStateStore state;
    private final SourceOwners owners;
    private final String node;
    private final Clock clock;
    private final Map<String, Instant> uncollectedSince = new HashMap<>();
    private final Map<String, Instant> lackingSince = new HashMap<>();
    private Set<String> uncollected = Set.of();
    private Set<String> lacking = Set.of();
    private List<String> reported = List.of();
    private Instant nextRenewal = Instant.MIN;
    private List<String> lackedByOthers = List.of();

    CoverageCheck(KafkaStateStore state, SourceOwners owners, String node, Clock clock) {
        this.state = state;
        this.owners = owners;
        this.node = node;
        this.clock = clock;
    }

    /** Takes all the devices that this node knows, and those that are shared in a form which it cannot read. */
    void update(Set<String> known, Set<String> unreadable) throws IOException {
        Set<String> unowned = new HashSet<>(owners.claimedWithoutOwner());
        unowned.retainAll(known);
        uncollected = lasting(uncollectedSince, unowned);

        Set<String> unknown = new HashSet<>(owners.ownedElsewhere());
        // Outputs claim names of the form KIND/NAME.
        unknown.removeIf(source -> source.contains("/"));
        unknown.addAll(unreadable);
        unknown.removeIf(known::contains);
        lacking = lasting(lackingSince, unknown);

        report();
        readReports(known);
    }

    int uncollectedCount() {
        return uncollected.size();
    }

    List<String> problems() {
        String remedy = " Give every node the same secret in io.tocsin.cluster.cfg, so that they share their devices,"
                + " or the same device files.";
        List<String> problems = new ArrayList<>();
        if (!uncollected.isEmpty()) {
            problems.add("No node collects " + DeviceNames.list(uncollected)
                    + ": the node that should has no usable definition, or its collector is stopped." + remedy);
        }
        if (!lacking.isEmpty()) {
            problems.add("Not shared with this node, which could not take them over: " + DeviceNames.list(lacking) + "."
                    + remedy);
        }
        lackedByOthers.forEach(report -> problems.add(report + remedy));
        return problems;
    }

    private Set<String> lasting(Map<String, Instant> since, Set<String> current) {
        Instant now = clock.instant();
        since.keySet().retainAll(current);
        return current.stream()
                .filter(name ->
                        !since.computeIfAbsent(name, any -> now).plus(DELAY).isAfter(now))
                .collect(Collectors.toSet());
    }

    private void report() throws IOException {
        List<String> names = lacking.stream().sorted().limit(MAX_REPORTED).toList();
        if (names.isEmpty()) {
            if (state.cached(TABLE).containsKey(node)) {
                state.remove(TABLE, node);
            }
        } else if (!names.equals(reported) || clock.instant().isAfter(nextRenewal)) {
            long expiry = clock.instant().plus(REPORT_LIFETIME).getEpochSecond();
            state.put(TABLE, node, expiry + "\n" + String.join("\n", names));
            nextRenewal = clock.instant().plus(RENEWAL_INTERVAL);
        }
        reported = names;
    }

    /** The report of a node that has died is removed when it expires. */
    private void readReports(Set<String> known) throws IOException {
        List<String> current = new ArrayList<>();
        List<String> expired = new ArrayList<>();
        state.cached(TABLE).forEach((other, text) -> {
            List<String> lines = List.of(text.split("\n", -1));
            List<String> names = lines.stream().skip(1).filter(known::contains).toList();
            if (!lines.get(0).matches("\\d{1,18}")
                    || Long.parseLong(lines.get(0)) < clock.instant().getEpochSecond()) {
                expired.add(other);
            } else if (!other.equals(node) && !names.isEmpty()) {
                current.add("Not shared with node " + DeviceNames.list(List.of(other))
                        + ", which could not take them over: " + DeviceNames.list(names) + ".");
            }
        });
        lackedByOthers = current.stream().sorted().limit(DeviceNames.MAX_LISTED).toList();
        state.change(TABLE, Map.of(), expired);
    }
}
