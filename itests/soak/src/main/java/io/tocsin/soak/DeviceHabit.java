package io.tocsin.soak;

import io.tocsin.simulator.Quirk;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A way in which a device of the soak differs from a plain RFC 5277 device. A device has any number of habits. */
enum DeviceHabit {
    RFC_8639(2),
    END_OF_MESSAGE_FRAMING(5),
    CALLS_HOME(9),
    /** The log has events from before the first subscription. */
    HAS_HISTORY(2),
    CLOCK_AHEAD(3),
    CLOCK_BEHIND(2),
    CLOCK_IN_WHOLE_SECONDS(2),
    CLOCK_STEPS_FORWARD(5),
    REBOOTS_KEEPING_LOG(4),
    REPLAY_BY_MODULE(3, Quirk.REPLAY_BY_MODULE),
    REPLAY_IN_ANY_ORDER(5, Quirk.REPLAY_IN_ANY_ORDER),
    CREATION_TIME_OF_EARLIEST_EVENT(3, Quirk.CREATION_TIME_OF_EARLIEST_EVENT),
    NO_REPLAY_MARKER(4, Quirk.NO_REPLAY_MARKER),
    EMPTY_DISCOVERY(7, Quirk.EMPTY_DISCOVERY),
    REPLAYS_WHOLE_LOG(10, Quirk.REPLAYS_WHOLE_LOG),
    ZONELESS_TIMES(7, Quirk.ZONELESS_TIMES),
    ZONELESS_TIMES_IN_CONFIGURED_ZONE(7, Quirk.ZONELESS_TIMES),
    UNREADABLE_TIMES(7, Quirk.UNREADABLE_TIMES),
    SEQUENCE_HEADER(5, Quirk.SEQUENCE_HEADER),
    ENVELOPE(5, Quirk.ENVELOPE),
    MODULES_WITHOUT_REPLAY(5),
    IGNORES_START_TIME(5, Quirk.IGNORES_START_TIME),
    CLOCK_STEPS_BACK(3),
    REBOOTS_LOSING_LOG(3),
    REBOOTS_INTO_YEAR_2000(4);

    /** The habits that justify a gap, but only around the time at which they strike. */
    private static final Set<DeviceHabit> DISRUPTIVE =
            Set.of(CLOCK_STEPS_BACK, REBOOTS_LOSING_LOG, REBOOTS_INTO_YEAR_2000);

    /** The combinations that justify a gap after any outage, because a replay is incomplete or cannot be checked. */
    private static final List<Set<DeviceHabit>> UNRELIABLE_REPLAY = List.of(
            Set.of(MODULES_WITHOUT_REPLAY),
            Set.of(IGNORES_START_TIME),
            // Nothing shows where such a replay ends.
            Set.of(NO_REPLAY_MARKER, ZONELESS_TIMES),
            Set.of(NO_REPLAY_MARKER, UNREADABLE_TIMES),
            // Such a replay brings old events, which cannot be told from new ones with the same content.
            Set.of(UNREADABLE_TIMES, CLOCK_AHEAD),
            Set.of(UNREADABLE_TIMES, CLOCK_STEPS_FORWARD),
            Set.of(UNREADABLE_TIMES, REPLAYS_WHOLE_LOG));

    /** The combinations that no device has, because they contradict each other or can hide a loss from a collector. */
    private static final List<Set<DeviceHabit>> EXCLUDED = List.of(
            Set.of(CLOCK_AHEAD, CLOCK_BEHIND),
            Set.of(ZONELESS_TIMES, ZONELESS_TIMES_IN_CONFIGURED_ZONE),
            // A clock that goes back and forward again within one outage leaves no trace.
            Set.of(CLOCK_STEPS_FORWARD, CLOCK_STEPS_BACK),
            Set.of(CLOCK_STEPS_FORWARD, REBOOTS_INTO_YEAR_2000),
            // Only discovery can tell that some modules are never replayed.
            Set.of(EMPTY_DISCOVERY, MODULES_WITHOUT_REPLAY),
            // A step back cannot be seen on a clock that cannot be read.
            Set.of(UNREADABLE_TIMES, CLOCK_STEPS_BACK),
            Set.of(UNREADABLE_TIMES, REBOOTS_INTO_YEAR_2000),
            // With neither times nor order, a new event looks just like an old one that has the same content.
            Set.of(UNREADABLE_TIMES, REPLAY_BY_MODULE, CLOCK_AHEAD),
            Set.of(UNREADABLE_TIMES, REPLAY_BY_MODULE, CLOCK_STEPS_FORWARD),
            Set.of(UNREADABLE_TIMES, REPLAY_BY_MODULE, REPLAYS_WHOLE_LOG),
            Set.of(UNREADABLE_TIMES, REPLAY_IN_ANY_ORDER, CLOCK_AHEAD),
            Set.of(UNREADABLE_TIMES, REPLAY_IN_ANY_ORDER, CLOCK_STEPS_FORWARD),
            Set.of(UNREADABLE_TIMES, REPLAY_IN_ANY_ORDER, REPLAYS_WHOLE_LOG));

    private final int oneIn;
    private final @Nullable Quirk quirk;

    DeviceHabit(int oneIn) {
        this(oneIn, null);
    }

    /** One in {@code oneIn} of the devices that can have this habit gets it. */
    DeviceHabit(int oneIn, @Nullable Quirk quirk) {
        this.oneIn = oneIn;
        this.quirk = quirk;
    }

    /**
     * Draws the habits of each device. Every habit goes to at least one device, if any can have it. Devices with an even
     * number get no habits that can justify a gap, so that at least half of all devices must never cause one.
     */
    static List<Set<DeviceHabit>> draw(int deviceCount, Random random) {
        List<Set<DeviceHabit>> devices = Stream.<Set<DeviceHabit>>generate(() -> EnumSet.noneOf(DeviceHabit.class))
                .limit(deviceCount)
                .toList();
        for (DeviceHabit habit : values()) {
            List<Set<DeviceHabit>> eligible = new ArrayList<>();
            for (int number = 0; number < deviceCount; number++) {
                if (habit.canJoin(devices.get(number), number % 2 == 1)) {
                    eligible.add(devices.get(number));
                }
            }
            Collections.shuffle(eligible, random);
            int count = (eligible.size() + habit.oneIn - 1) / habit.oneIn;
            eligible.subList(0, count).forEach(habits -> habits.add(habit));
        }
        return devices;
    }

    Optional<Quirk> quirk() {
        return Optional.ofNullable(quirk);
    }

    /** Returns whether a device with these habits can justify an {@code events-missed} at some time. */
    static boolean mayCauseGap(Set<DeviceHabit> habits) {
        return hasUnreliableReplay(habits) || !Collections.disjoint(habits, DISRUPTIVE);
    }

    /** Returns whether a device with these habits justifies an {@code events-missed} after every outage. */
    static boolean hasUnreliableReplay(Set<DeviceHabit> habits) {
        return UNRELIABLE_REPLAY.stream().anyMatch(habits::containsAll);
    }

    private boolean canJoin(Set<DeviceHabit> others, boolean gapsAllowed) {
        Set<DeviceHabit> combined = EnumSet.of(this);
        combined.addAll(others);
        return EXCLUDED.stream().noneMatch(combined::containsAll) && (gapsAllowed || !mayCauseGap(combined));
    }
}
