package io.tocsin.soak;

import io.tocsin.protocol.xml.XmlWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A device's own account of what it emitted and what happened to it, against which the stored events are audited. Its
 * times are those of the host, whose clock Tocsin shares. Only one thread may use it at a time.
 */
final class DeviceRecord {
    private static final String NAMESPACE = "urn:tocsin:soak";
    private static final Pattern HEARTBEAT = Pattern.compile("<after-alarm>(\\d+)<");

    /** How long after a log was lost or a clock went back a collector may still lack evidence that it has everything. */
    private static final Duration RECOVERY_TIME = Duration.ofSeconds(30);

    private final Set<DeviceHabit> habits;
    private final int historyAlarms;
    private final List<Instant> alarmTimes = new ArrayList<>();
    private final List<Instant> disruptions = new ArrayList<>();

    /** The first {@code historyAlarms} alarms precede the first subscription, so Tocsin need not store them. */
    DeviceRecord(Set<DeviceHabit> habits, int historyAlarms) {
        this.habits = habits;
        this.historyAlarms = historyAlarms;
    }

    /** Returns how many identical heartbeats follow an alarm. Only counting can tell those copies from repeats. */
    static int heartbeatsAfter(int alarm) {
        return alarm % 40 == 0 ? 3 : 0;
    }

    static String heartbeat(int alarm) {
        return new XmlWriter()
                .start(NAMESPACE, "heartbeat")
                .leaf("after-alarm", alarm)
                .toString();
    }

    /** Returns the number of the alarm that a heartbeat follows, or -1 for any other notification. */
    static int alarmBeforeHeartbeat(String notification) {
        Matcher matcher = HEARTBEAT.matcher(notification);
        return matcher.find() ? Integer.parseInt(matcher.group(1)) : -1;
    }

    /** Notes that the next alarm and its heartbeats were emitted. Alarms are numbered from 1. */
    void addAlarm(Instant time) {
        alarmTimes.add(time);
    }

    /** Notes that the device lost its log or set its clock back. */
    void addDisruption(Instant time) {
        disruptions.add(time);
    }

    int alarmCount() {
        return alarmTimes.size();
    }

    Instant timeOf(int alarm) {
        return alarmTimes.get(alarm - 1);
    }

    boolean isHistory(int alarm) {
        return alarm <= historyAlarms;
    }

    boolean replaysInOrder() {
        return !habits.contains(DeviceHabit.REPLAY_BY_MODULE) && !habits.contains(DeviceHabit.REPLAY_IN_ANY_ORDER);
    }

    /** Returns whether the device gave a collector reason to doubt that it has every event between these times. */
    boolean justifiesGap(Instant from, Instant to) {
        return DeviceHabit.hasUnreliableReplay(habits)
                || disruptions.stream().anyMatch(time -> !time.isAfter(to) && !from.isAfter(time.plus(RECOVERY_TIME)));
    }
}
