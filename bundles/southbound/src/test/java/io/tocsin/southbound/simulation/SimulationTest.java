package io.tocsin.southbound.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Set {@code -Dschedules} for more of them, or {@code -Dseed} to run one. */
class SimulationTest {
    private static final int SCHEDULES = Integer.getInteger("schedules", 1_000);

    @Test
    void outagesAndCrashesLoseNothingAndRaiseNoAlarm() {
        simulate(Set.of(), world -> isWhole(world) && (gaps(world) == 0 || mayLookEmpty(world)));
    }

    @Test
    void whatALogLosesIsAnnouncedBeforeTheEventsThatFollow() {
        simulate(Set.of(Schedule.Fault.LOSS_OF_LOG), SimulationTest::eachLossIsAnnouncedInPlace);
    }

    @Test
    void whatAClockStepHidesIsFetchedOrAnnounced() {
        simulate(Set.of(Schedule.Fault.CLOCK_STEPS), SimulationTest::eachLossIsAnnounced);
    }

    @Test
    void allFaultsTogetherRepeatNothingAndHideNothing() {
        simulate(Set.of(Schedule.Fault.values()), SimulationTest::eachLossIsAnnounced);
    }

    private static void simulate(Set<Schedule.Fault> faults, Predicate<World> promise) {
        Long only = Long.getLong("seed");
        long[] broken = (only != null ? LongStream.of(only) : LongStream.range(0, SCHEDULES))
                .filter(seed -> !promise.test(new Schedule(seed, faults).run()))
                .toArray();
        assertThat(broken)
                .withFailMessage(() -> "seeds " + Arrays.toString(broken) + " fail; the shortest story:\n"
                        + Arrays.stream(broken)
                                .mapToObj(
                                        seed -> new Schedule(seed, faults).run().story())
                                .min(Comparator.comparing(String::length))
                                .orElseThrow())
                .isEmpty();
    }

    /** A replay that stalls right after an early marker looks like an empty one. */
    private static boolean mayLookEmpty(World world) {
        return world.habits.marker() == Habits.Marker.EARLY_AND_AGAIN;
    }

    private static boolean isWhole(World world) {
        List<String> sent = world.device.history;
        List<String> stored =
                world.log.stored.stream().filter(event -> !isGap(event)).toList();
        int first = sent.size() - stored.size();
        return first >= 0 && first <= world.log.firstOwed() && stored.equals(sent.subList(first, sent.size()));
    }

    private static long gaps(World world) {
        return world.log.stored.stream().filter(SimulationTest::isGap).count();
    }

    /**
     * Whether the stored events are the sent ones, in order, less runs that each have an announcement in their place.
     * Identical events can be matched in several ways, so this follows every place that the stored ones may have
     * reached. They may begin with some history.
     */
    private static boolean eachLossIsAnnouncedInPlace(World world) {
        List<String> sent = world.device.history;
        BitSet places = new BitSet();
        places.set(0, world.log.firstOwed() + 1);
        for (String event : world.log.stored) {
            if (isGap(event) && !places.isEmpty()) {
                places.set(places.nextSetBit(0), sent.size() + 1);
            } else {
                BitSet next = new BitSet();
                places.stream()
                        .filter(at -> at < sent.size() && sent.get(at).equals(event))
                        .forEach(at -> next.set(at + 1));
                places = next;
            }
        }
        return places.get(sent.size());
    }

    /** The same, but an announcement may come late: only the end of a replay shows the device's clock. */
    private static boolean eachLossIsAnnounced(World world) {
        List<String> sent = world.device.history;
        int at = 0;
        int announcedUpTo = 0;
        boolean unannounced = false;
        for (String event : world.log.stored) {
            if (isGap(event)) {
                unannounced = false;
                announcedUpTo = -1;
                continue;
            }
            int skipped = sent.subList(at, sent.size()).indexOf(event);
            if (skipped < 0) {
                return false;
            }
            at += skipped + 1;
            unannounced |= skipped > 0 && at - 1 > world.log.firstOwed() && announcedUpTo >= 0;
            announcedUpTo = at;
        }
        return eachLossIsAnnouncedInPlace(world) || (at == sent.size() && !unannounced);
    }

    private static boolean isGap(String stored) {
        return stored.startsWith(ModelLog.GAP);
    }
}
