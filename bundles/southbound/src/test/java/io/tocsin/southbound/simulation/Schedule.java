package io.tocsin.southbound.simulation;

import java.time.Duration;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;

/** A random run of events, outages, crashes and stalls, with the further faults that are asked for. */
final class Schedule {
    private static final int STEPS = 50;

    private static final int LONG_LOG = 9_999;

    /** What may happen besides outages and crashes. */
    enum Fault {
        /** The log is short or absent, and a reboot empties it. */
        LOSS_OF_LOG,
        CLOCK_STEPS
    }

    private final Random random;
    private final Set<Fault> faults;
    private final Habits habits;
    private final World world;
    private int names;
    private boolean mayStepClock;

    Schedule(long seed, Set<Fault> faults) {
        this.random = new Random(new SplittableRandom(seed).nextLong());
        this.faults = faults;
        int capacity = faults.contains(Fault.LOSS_OF_LOG) ? Habits.pick(random, 0, 3, 12, 40, LONG_LOG) : LONG_LOG;
        this.habits = Habits.random(random, capacity);
        this.world = new World(habits);
    }

    World run() {
        emit(random.nextInt(4));
        world.pass(Duration.ofSeconds(5));
        if (!canResumeWithoutAnEvent()) {
            world.settle();
            anchor();
        }
        for (int step = 0; step < STEPS; step++) {
            step();
        }
        world.settle();
        anchor();
        return world;
    }

    /** The limit in docs/reliability.md: until a first event, only its word shows a device's clock and its log. */
    private boolean canResumeWithoutAnEvent() {
        return habits.marker() != Habits.Marker.NEVER
                && (!faults.contains(Fault.LOSS_OF_LOG) || habits.discovery() == Habits.Discovery.BOTH_TIMES);
    }

    private void step() {
        if (random.nextInt(4) == 0) {
            world.connect();
            world.deliver(Habits.pick(random, 1, 3, 6, 15, 1_000));
            return;
        }
        // Before a first event, a replay that stalls looks like one with no marker.
        if (world.log.stored.isEmpty() && habits.clockOffset().toSeconds() < -1) {
            world.cut();
        }
        switch (random.nextInt(12)) {
            case 0, 1, 2 -> emit(Habits.pick(random, 1, 1, 2, 5, 20));
            case 3 -> emitTwins();
            case 4, 5 -> world.pass(Duration.ofMillis(Habits.pick(random, 3, 400, 1_100, 3_000, 20_000)));
            case 6 -> world.log.write(Habits.pick(random, 1, 4, 1_000));
            case 7 -> world.cut();
            case 8 -> {
                world.log.write(Habits.pick(random, 0, 4, 1_000));
                world.crash();
            }
            case 9 -> {
                world.cut();
                world.pass(Duration.ofSeconds(Habits.pick(random, 1, 60, 9_000)));
            }
            case 10 -> reboot();
            default -> stepClock();
        }
    }

    private void emit(int count) {
        world.note("emit " + count + " from " + names);
        for (int i = 0; i < count; i++) {
            world.device.emit(Integer.toString(names++));
            world.pass(Duration.ofNanos(Habits.pick(random, 1_001, 51_000, 51_000, 90_001_000)));
        }
    }

    /** The limit in docs/reliability.md: only an aged time tells an event that has aged out from a later copy. */
    private void emitTwins() {
        if (habits.capacity() < LONG_LOG
                && (habits.discovery() != Habits.Discovery.BOTH_TIMES || !habits.wholeSeconds())) {
            return;
        }
        int count = Habits.pick(random, 1, 2, 3, world.log.stored.isEmpty() ? 1 : 20);
        // More copies than a checkpoint remembers need a second that the clock passes only once.
        world.pass(Duration.ofSeconds(count > 3 ? 3 : 0));
        world.note("emit " + count + " twins");
        for (int i = 0; i < count; i++) {
            world.device.emit("twin");
        }
    }

    private void reboot() {
        if (faults.contains(Fault.LOSS_OF_LOG)) {
            world.cut();
            world.note("reboot");
            world.pass(Duration.ofSeconds(30));
            world.device.loseLog();
        }
    }

    /** The limit in docs/reliability.md: the clock steps once between two times that the collector sees it. */
    private void stepClock() {
        if (!faults.contains(Fault.CLOCK_STEPS)) {
            return;
        }
        if (mayStepClock) {
            int seconds = habits.marker() == Habits.Marker.NEVER
                    ? Habits.pick(random, -1, 30, 7_200)
                    : Habits.pick(random, -1, -10, -100, -7_200, 30, 7_200);
            if (seconds < -1 && seconds > -1_000) {
                // A short step back would look like the delay of events that are still on their way.
                world.cut();
            }
            world.note("the clock steps " + seconds + " s");
            world.device.stepClock(Duration.ofSeconds(seconds));
            mayStepClock = false;
        } else {
            world.settle();
            anchor();
        }
    }

    /** A live event that is stored. */
    private void anchor() {
        emit(1);
        world.settle();
        mayStepClock = true;
    }
}
