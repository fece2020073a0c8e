package io.tocsin.soak;

import io.tocsin.simulator.AlarmGenerator;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/** Compares one device's stored events with what it sent. */
final class EventAudit {
    /** @param gaps the {@code events-missed} events, each of which is a false alarm if nothing was lost */
    record Counts(long sent, long stored, long lost, long repeated, long misordered, long gaps) {
        static final Counts NONE = new Counts(0, 0, 0, 0, 0, 0);

        Counts plus(Counts other) {
            return new Counts(
                    sent + other.sent,
                    stored + other.stored,
                    lost + other.lost,
                    repeated + other.repeated,
                    misordered + other.misordered,
                    gaps + other.gaps);
        }

        boolean isClean() {
            return lost + repeated + misordered + gaps == 0;
        }

        @Override
        public String toString() {
            return "%d sent, %d stored, %d lost, %d repeated, %d out of order, %d gaps announced"
                    .formatted(sent, stored, lost, repeated, misordered, gaps);
        }
    }

    private final BitSet alarms = new BitSet();
    private final Map<Integer, Integer> twinsAfter = new HashMap<>();
    private int previous;
    private long stored;
    private long repeatedAlarms;
    private long misordered;
    private long gaps;

    /** Takes the events of the device's stream, in log order. */
    void add(String notification) {
        int alarm = Math.toIntExact(AlarmGenerator.sequenceOf(notification));
        if (alarm > 0) {
            stored++;
            if (alarms.get(alarm)) {
                repeatedAlarms++;
            } else if (alarm < alarms.length()) {
                misordered++;
            }
            alarms.set(alarm);
            previous = alarm;
        } else if (notification.contains(SoakDevice.TWIN)) {
            stored++;
            twinsAfter.merge(previous, 1, Integer::sum);
        } else if (notification.contains("<events-missed")) {
            gaps++;
        }
    }

    Counts counts(long alarmsSent) {
        long sent = alarmsSent;
        long lost = alarmsSent - alarms.cardinality();
        long repeated = repeatedAlarms;
        for (int alarm = 0; alarm <= alarmsSent; alarm++) {
            int surplus = twinsAfter.getOrDefault(alarm, 0) - SoakDevice.twinsAfter(alarm);
            sent += SoakDevice.twinsAfter(alarm);
            lost += Math.max(0, -surplus);
            repeated += Math.max(0, surplus);
        }
        return new Counts(sent, stored, lost, repeated, misordered, gaps);
    }
}
