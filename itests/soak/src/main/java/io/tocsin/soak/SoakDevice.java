package io.tocsin.soak;

import io.tocsin.protocol.framing.Framing;
import io.tocsin.simulator.DeviceBuilder;
import io.tocsin.simulator.DeviceDialect;
import io.tocsin.simulator.Quirk;
import io.tocsin.simulator.RebootOption;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/**
 * A simulated device with its habits, which keeps a record of what it emits. The methods that emit, reboot or step the
 * clock must all be called on one thread.
 */
final class SoakDevice {
    /** The content of the last event that a device emits, which tells the audit where to stop reading. */
    static final String LAST_EVENT = "<last xmlns=\"urn:tocsin:soak\"/>";

    private static final int HISTORY_ALARMS = 10;
    private static final Duration CLOCK_ERROR = Duration.ofHours(7);
    private static final ZoneId TIME_ZONE = ZoneId.of("Asia/Kolkata");

    private final String name;
    private final Set<DeviceHabit> habits;
    private final SimulatedDevice device;
    private final DeviceRecord record;

    SoakDevice(Simulator simulator, String name, Set<DeviceHabit> habits, Random random) throws IOException {
        this.name = name;
        this.habits = habits;
        DeviceBuilder builder = simulator
                .device()
                .replayLog(Integer.MAX_VALUE)
                .speaks(has(DeviceHabit.RFC_8639) ? DeviceDialect.RFC_8639 : DeviceDialect.RFC_5277)
                .framing(has(DeviceHabit.END_OF_MESSAGE_FRAMING) ? Framing.END_OF_MESSAGE : Framing.CHUNKED)
                .quirks(habits.stream().flatMap(habit -> habit.quirk().stream()).toArray(Quirk[]::new))
                .seed(random.nextLong())
                .timeZone(TIME_ZONE)
                .clock(clock());
        if (has(DeviceHabit.MODULES_WITHOUT_REPLAY)) {
            builder.modulesWithoutReplay("temperature", "login-failure");
        }
        device = builder.start();
        int history = has(DeviceHabit.HAS_HISTORY) ? HISTORY_ALARMS : 0;
        record = new DeviceRecord(habits, history);
        emitAlarms(history);
    }

    String name() {
        return name;
    }

    Set<DeviceHabit> habits() {
        return habits;
    }

    boolean has(DeviceHabit habit) {
        return habits.contains(habit);
    }

    SimulatedDevice device() {
        return device;
    }

    DeviceRecord record() {
        return record;
    }

    Map<String, String> configuration() {
        Map<String, String> keys = device.configuration();
        keys.put("reconnect.max", "1s");
        if (has(DeviceHabit.CALLS_HOME)) {
            keys.remove("host");
            keys.remove("port");
            keys.put("callhome", "true");
        }
        if (has(DeviceHabit.ZONELESS_TIMES_IN_CONFIGURED_ZONE)) {
            keys.put("timezone", TIME_ZONE.getId());
        }
        return keys;
    }

    boolean isSubscribed() {
        return device.subscriptions() > 0;
    }

    /** Emits this many alarms, each with the heartbeats that follow it. */
    void emitAlarms(long count) {
        for (long i = 0; i < count; i++) {
            record.addAlarm(Instant.now());
            device.emitAlarms(1);
            int alarm = record.alarmCount();
            Instant time = device.now();
            for (int copy = 0; copy < DeviceRecord.heartbeatsAfter(alarm); copy++) {
                device.emit(DeviceRecord.heartbeat(alarm), time);
            }
        }
    }

    void stepClock(Duration step) {
        if (step.isNegative()) {
            record.addDisruption(Instant.now());
        }
        device.stepClock(step);
    }

    void reboot(List<RebootOption> options) {
        if (!options.equals(List.of(RebootOption.KEEP_LOG))) {
            record.addDisruption(Instant.now());
        }
        device.reboot(options.toArray(RebootOption[]::new));
    }

    @Override
    public String toString() {
        return name + " " + habits;
    }

    private InstantSource clock() {
        Duration error = has(DeviceHabit.CLOCK_AHEAD)
                ? CLOCK_ERROR
                : has(DeviceHabit.CLOCK_BEHIND) ? CLOCK_ERROR.negated() : Duration.ZERO;
        InstantSource clock = InstantSource.offset(InstantSource.system(), error);
        return has(DeviceHabit.CLOCK_IN_WHOLE_SECONDS) ? InstantSource.tick(clock, Duration.ofSeconds(1)) : clock;
    }
}
