package io.tocsin.soak;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.event.TocsinEvents;
import io.tocsin.simulator.AlarmGenerator;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Shows that the audit finds each kind of fault, since a soak that passes means nothing otherwise. */
class EventAuditTest {
    private static final int ALARMS = 50;
    private static final int HEARTBEAT_INDEX = 41;

    private final Set<DeviceHabit> habits = EnumSet.noneOf(DeviceHabit.class);
    private final List<String> log = new ArrayList<>();
    private DeviceRecord record = recordWithHistory(0);

    EventAuditTest() {
        for (int alarm = 1; alarm <= ALARMS; alarm++) {
            log.add(alarm(alarm));
            log.addAll(Collections.nCopies(DeviceRecord.heartbeatsAfter(alarm), DeviceRecord.heartbeat(alarm)));
        }
    }

    @Test
    void aCompleteLogPasses() {
        log.add(7, "<device-state/>");
        assertThat(audit().counts()).isEqualTo(new AuditCounts(53, 53, 0, 0, 0, 0, 0, 0));
        assertThat(report(true).lines()).singleElement().asString().startsWith("PASSED: 53 sent");
        assertThat(report(false).passed()).isFalse();
    }

    @Test
    void aLostAlarmOrHeartbeatFails() {
        log.remove(alarm(ALARMS));
        log.remove(HEARTBEAT_INDEX);
        assertFails(new AuditCounts(53, 51, 0, 2, 0, 0, 0, 0));
    }

    @Test
    void aRepeatedAlarmOrHeartbeatFailsEvenInsideAGap() {
        habits.add(DeviceHabit.IGNORES_START_TIME);
        log.addAll(List.of(DeviceRecord.heartbeat(40), alarm(3), gap(1, ALARMS)));
        assertFails(new AuditCounts(53, 55, 0, 0, 2, 0, 1, 0));
    }

    @Test
    void aGapExcusesOnlyTheEventsInsideIt() {
        habits.add(DeviceHabit.MODULES_WITHOUT_REPLAY);
        log.removeAll(List.of(alarm(10), alarm(11)));
        log.add(gap(10, 11));
        assertThat(report(true).passed()).isTrue();

        log.removeAll(List.of(alarm(9), alarm(12)));
        assertFails(new AuditCounts(53, 49, 2, 2, 0, 0, 1, 0));
    }

    @Test
    void aGapIsFalseUnlessTheDeviceWasDisruptedAroundThen() {
        record.addDisruption(timeOf(20));
        log.addAll(List.of(gap(5, 6), gap(19, 21), gap(30, 31)));
        assertFails(new AuditCounts(53, 53, 0, 0, 0, 0, 3, 2));
    }

    @Test
    void orderCountsOnlyIfTheDeviceReplaysInOrder() {
        Collections.swap(log, 3, 4);
        Collections.swap(log, HEARTBEAT_INDEX + 1, HEARTBEAT_INDEX + 2);
        assertFails(new AuditCounts(53, 53, 0, 0, 0, 2, 0, 0));

        habits.add(DeviceHabit.REPLAY_BY_MODULE);
        assertThat(report(true).passed()).isTrue();
    }

    @Test
    void historyMayBeAbsentOrLateButNotRepeated() {
        record = recordWithHistory(2);
        log.removeAll(List.of(alarm(1), alarm(2)));
        log.add(alarm(2));
        assertThat(report(true).passed()).isTrue();

        log.add(alarm(2));
        assertFails(new AuditCounts(53, 53, 0, 0, 1, 0, 0, 0));
    }

    @Test
    void aFailureIsReportedForEachHabit() {
        habits.add(DeviceHabit.ENVELOPE);
        log.remove(alarm(7));
        assertThat(report(true).lines())
                .anyMatch(line -> line.contains("lost: alarm 7 ")
                        && line.endsWith(timeOf(7).toString()))
                .anyMatch(line -> line.matches("ENVELOPE +1 of +1 devices failed: .* 1 lost.*"))
                .anyMatch(line -> line.matches("CALLS_HOME +0 of +0 devices failed: .*"))
                .last()
                .asString()
                .startsWith("FAILED");
    }

    private void assertFails(AuditCounts expected) {
        assertThat(audit().counts()).isEqualTo(expected);
        assertThat(report(true).passed()).isFalse();
    }

    private DeviceRecord recordWithHistory(int historyAlarms) {
        DeviceRecord newRecord = new DeviceRecord(habits, historyAlarms);
        for (int alarm = 1; alarm <= ALARMS; alarm++) {
            newRecord.addAlarm(timeOf(alarm));
        }
        return newRecord;
    }

    private EventAudit audit() {
        EventAudit audit = new EventAudit(record);
        log.forEach(audit::add);
        return audit;
    }

    private SoakReport report(boolean complete) {
        SoakReport report = new SoakReport();
        report.add("device", habits, audit(), complete);
        return report;
    }

    private static Instant timeOf(int alarm) {
        return Instant.EPOCH.plusSeconds(10L * alarm);
    }

    private static String alarm(int number) {
        return new String(AlarmGenerator.notification(Instant.EPOCH, number), UTF_8);
    }

    private static String gap(int firstAlarm, int lastAlarm) {
        return new String(
                TocsinEvents.eventsMissed(timeOf(lastAlarm), timeOf(firstAlarm), timeOf(lastAlarm), "a test")
                        .xml(),
                UTF_8);
    }
}
