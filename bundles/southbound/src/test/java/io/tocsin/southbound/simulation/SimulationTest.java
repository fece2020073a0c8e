package io.tocsin.southbound.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.southbound.simulation.ModelDevice.Emitted;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Holds what the collector stores against the device's own record. Set {@code -Dschedules}, or {@code -Dseed}. */
class SimulationTest {
    private static final int SCHEDULES = Integer.getInteger("schedules", 500);

    @Test
    void aDeviceThatReplaysEverythingLosesNothingAndCausesNoGap() {
        simulate(
                Set.of(),
                world -> firstFault(world, false).or(() -> falseGap(world)).or(() -> disorder(world)));
    }

    @Test
    void aStalledLinkLosesNothing() {
        simulate(Set.of(Schedule.Fault.STALLS), world -> firstFault(world, true));
    }

    @Test
    void whatALogLosesIsAnnounced() {
        simulate(Set.of(Schedule.Fault.LOSS_OF_LOG), world -> firstFault(world, true));
    }

    @Test
    void whatAClockStepHidesIsFetched() {
        simulate(
                Set.of(Schedule.Fault.CLOCK_STEPS),
                world -> firstFault(world, false).or(() -> falseGap(world)));
    }

    @Test
    void allFaultsTogetherRepeatNothingAndHideNothing() {
        simulate(Set.of(Schedule.Fault.values()), world -> firstFault(world, true));
    }

    private static void simulate(Set<Schedule.Fault> faults, Function<World, Optional<String>> oracle) {
        Long only = Long.getLong("seed");
        Map<Long, String> stories = new TreeMap<>();
        (only != null ? LongStream.of(only) : LongStream.range(0, SCHEDULES)).forEach(seed -> {
            World world = new Schedule(seed, faults).run();
            oracle.apply(world)
                    .ifPresent(fault -> stories.put(seed, "seed " + seed + ": " + fault + "\n" + world.story()));
        });
        assertThat(stories)
                .withFailMessage(() -> "seeds " + stories.keySet() + " fail; the shortest story:\n"
                        + stories.values().stream()
                                .min(Comparator.comparing(String::length))
                                .orElseThrow())
                .isEmpty();
    }

    /** Finds an event that is stored twice, or one that is neither stored nor excused by an announced gap. */
    private static Optional<String> firstFault(World world, boolean gapsExcuse) {
        boolean excuse = gapsExcuse || !givesEvidence(world);
        Map<String, Integer> most = new HashMap<>();
        Map<String, Integer> least = new HashMap<>();
        List<ModelLog.Gap> gaps = world.log.gaps();
        for (int i = 0; i < world.device.record.size(); i++) {
            Emitted event = world.device.record.get(i);
            boolean inGap = gaps.stream()
                    .anyMatch(gap -> !event.happened().isBefore(gap.from().minus(world.unseenDelay))
                            && !event.happened().isAfter(gap.to()));
            most.merge(event.name(), 1, Integer::sum);
            least.merge(event.name(), i >= world.log.firstOwed() && !(excuse && inGap) ? 1 : 0, Integer::sum);
        }
        Map<String, Integer> stored = new HashMap<>();
        world.log.events().forEach(name -> stored.merge(name, 1, Integer::sum));
        return world.device.record.stream()
                .map(Emitted::name)
                .filter(name ->
                        stored.getOrDefault(name, 0) > most.get(name) || stored.getOrDefault(name, 0) < least.get(name))
                .findFirst()
                .map(name -> name + " is stored " + stored.getOrDefault(name, 0) + " times of " + most.get(name));
    }

    private static Optional<String> falseGap(World world) {
        return givesEvidence(world)
                ? world.log.gaps().stream()
                        .filter(gap -> !gap.reason().contains("without a readable time"))
                        .findFirst()
                        .map(Object::toString)
                : Optional.empty();
    }

    /** Whether the device can show that a replay is whole. One that cannot gets a gap, even if nothing is missing. */
    private static boolean givesEvidence(World world) {
        Habits habits = world.habits;
        boolean marks = habits.marker() != Habits.Marker.NEVER;
        if (world.resumedBeforeFirstEvent) {
            return marks && habits.discovery() != Habits.Discovery.NOTHING && habits.times() == Habits.Times.RFC_3339;
        }
        return marks || habits.times() == Habits.Times.RFC_3339;
    }

    /** A device that replays in order is stored in order, unless its clock made a replay start late. */
    private static Optional<String> disorder(World world) {
        if (world.habits.order() != Habits.Order.AS_LOGGED || world.retried || !givesEvidence(world)) {
            return Optional.empty();
        }
        List<String> record = world.device.record.stream().map(Emitted::name).toList();
        List<String> history = record.subList(0, world.log.firstOwed());
        List<String> owed = new ArrayList<>(record);
        List<String> stored = new ArrayList<>(world.log.events());
        owed.removeAll(history);
        stored.removeAll(history);
        return stored.equals(owed) ? Optional.empty() : Optional.of("the order is changed");
    }
}
