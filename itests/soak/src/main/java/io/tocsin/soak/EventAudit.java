package io.tocsin.soak;

import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.simulator.AlarmGenerator;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.w3c.dom.Element;

/**
 * Compares the stored events of one device with the device's own record. Each event must be stored once or lie inside an
 * announced gap, each gap must have a reason, and the order must be kept if the device replays in order.
 */
final class EventAudit {
    /** The record has the time at which an event was emitted, while a gap is bounded by times of arrival. */
    private static final Duration TRANSIT_TIME = Duration.ofSeconds(2);

    private static final int MAX_EXAMPLES = 3;

    private record Gap(Instant from, Instant to, String reason) {
        boolean covers(Instant time) {
            return !time.isBefore(from.minus(TRANSIT_TIME)) && !time.isAfter(to);
        }
    }

    private final DeviceRecord record;
    private final int[] storedAlarms;
    private final int[] storedHeartbeats;
    private final List<Gap> gaps = new ArrayList<>();

    /** The alarm numbers of the events that were first stored after a later one. */
    private final List<Integer> lateEvents = new ArrayList<>();

    private int highestRank;

    EventAudit(DeviceRecord record) {
        this.record = record;
        storedAlarms = new int[record.alarmCount() + 1];
        storedHeartbeats = new int[record.alarmCount() + 1];
    }

    /** Takes the next notification of the device's stream, in the order of Tocsin's log. */
    void add(String notification) {
        int alarm = Math.toIntExact(AlarmGenerator.sequenceOf(notification));
        if (alarm > 0) {
            if (++storedAlarms[alarm] == 1) {
                checkOrder(alarm, 2 * alarm);
            }
            return;
        }
        int precedingAlarm = DeviceRecord.alarmBeforeHeartbeat(notification);
        if (precedingAlarm > 0) {
            if (++storedHeartbeats[precedingAlarm] <= DeviceRecord.heartbeatsAfter(precedingAlarm)) {
                checkOrder(precedingAlarm, 2 * precedingAlarm + 1);
            }
        } else if (notification.contains("<events-missed")) {
            gaps.add(parseGap(notification));
        }
    }

    AuditCounts counts() {
        return new AuditCounts(
                alarms().mapToLong(alarm -> 1 + DeviceRecord.heartbeatsAfter(alarm))
                        .sum(),
                alarms().mapToLong(alarm -> storedAlarms[alarm] + storedHeartbeats[alarm])
                        .sum(),
                alarms().filter(this::isInGap).mapToLong(this::missing).sum(),
                alarms().mapToLong(this::lost).sum(),
                alarms().mapToLong(this::repeated).sum(),
                outOfOrder().count(),
                gaps.size(),
                falseGaps().size());
    }

    /** Describes the first few faults of each kind, with times to look for in Karaf's log. */
    List<String> examples() {
        List<String> lines = new ArrayList<>();
        describe("lost", alarms().filter(alarm -> lost(alarm) > 0), lines);
        describe("repeated", alarms().filter(alarm -> repeated(alarm) > 0), lines);
        describe("out of order", outOfOrder(), lines);
        falseGaps().stream()
                .limit(MAX_EXAMPLES)
                .forEach(gap -> lines.add("false gap from %s to %s: %s".formatted(gap.from(), gap.to(), gap.reason())));
        return lines;
    }

    private void describe(String fault, IntStream alarms, List<String> lines) {
        alarms.limit(MAX_EXAMPLES)
                .forEach(alarm -> lines.add(
                        "%s: alarm %d or its heartbeat, emitted at %s".formatted(fault, alarm, record.timeOf(alarm))));
    }

    /** {@code rank} is the event's place in the order of emission, where heartbeats come between two alarms. */
    private void checkOrder(int alarm, int rank) {
        if (rank < highestRank) {
            lateEvents.add(alarm);
        }
        highestRank = Math.max(highestRank, rank);
    }

    /** History, and an event that was announced as missing, may still turn up in a later replay. */
    private IntStream outOfOrder() {
        return lateEvents.stream()
                .mapToInt(Integer::intValue)
                .filter(alarm -> record.replaysInOrder() && !record.isHistory(alarm) && !isInGap(alarm));
    }

    private List<Gap> falseGaps() {
        return gaps.stream()
                .filter(gap -> !record.justifiesGap(gap.from(), gap.to()))
                .toList();
    }

    private IntStream alarms() {
        return IntStream.rangeClosed(1, record.alarmCount());
    }

    private int missing(int alarm) {
        return record.isHistory(alarm)
                ? 0
                : Math.max(0, 1 - storedAlarms[alarm])
                        + Math.max(0, DeviceRecord.heartbeatsAfter(alarm) - storedHeartbeats[alarm]);
    }

    private int lost(int alarm) {
        return isInGap(alarm) ? 0 : missing(alarm);
    }

    private int repeated(int alarm) {
        return Math.max(0, storedAlarms[alarm] - 1)
                + Math.max(0, storedHeartbeats[alarm] - DeviceRecord.heartbeatsAfter(alarm));
    }

    private boolean isInGap(int alarm) {
        return gaps.stream().anyMatch(gap -> gap.covers(record.timeOf(alarm)));
    }

    private static Gap parseGap(String notification) {
        try {
            Element gap = Xml.child(Xml.parse(notification), "events-missed").orElseThrow();
            return new Gap(
                    Instant.parse(Xml.text(gap, "from").orElseThrow()),
                    Instant.parse(Xml.text(gap, "to").orElseThrow()),
                    Xml.text(gap, "reason").orElse(""));
        } catch (XmlException e) {
            throw new IllegalStateException("cannot read " + notification, e);
        }
    }
}
