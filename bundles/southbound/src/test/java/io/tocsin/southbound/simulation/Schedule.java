package io.tocsin.southbound.simulation;

import java.time.Duration;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * A random run of events, outages, crashes and stalls, with the further faults that are asked for. It leaves out only
 * what docs/reliability.md lists as impossible to detect, and each such place says which limit it is.
 */
final class Schedule {
    private static final int STEPS = 45;

    /** What may happen besides outages and crashes. */
    enum Fault {
        /** The device's log is short, partial, absent or never replayed, and a reboot empties it. */
        LOSS_OF_LOG,
        CLOCK_STEPS,
        /** The link stands still for a while, at any point. */
        STALLS
    }

    private final Random random;
    private final Set<Fault> faults;
    private final Habits habits;
    private final World world;
    private int names;
    private boolean clockSeen;

    Schedule(long seed, Set<Fault> faults) {
        this.random = new Random(new SplittableRandom(seed).nextLong());
        this.faults = faults;
        this.habits = Habits.random(random, faults.contains(Fault.LOSS_OF_LOG));
        this.world = new World(habits, random);
    }

    World run() {
        emit(random.nextInt(4));
        world.pass(Duration.ofSeconds(5));
        if (mayHideLossBeforeFirstEvent() || random.nextBoolean()) {
            liveEvents();
        }
        for (int step = 0; step < STEPS; step++) {
            step();
        }
        liveEvents();
        return world;
    }

    /** Limit: until a stream has had an event, only discovery can tell that its log has lost something. */
    private boolean mayHideLossBeforeFirstEvent() {
        return faults.contains(Fault.LOSS_OF_LOG) && habits.discovery() != Habits.Discovery.BOTH_TIMES;
    }

    private void step() {
        if (random.nextInt(3) == 0) {
            world.connect();
            world.deliver(Habits.pick(random, 1, 3, 6, 15, 1_000));
            return;
        }
        switch (random.nextInt(13)) {
            case 0, 1, 2 -> emit(Habits.pick(random, 1, 1, 2, 5, 20));
            case 3 -> emitTwins();
            case 4, 5 -> pass(Duration.ofMillis(Habits.pick(random, 3, 400, 1_100, 3_000, 6_000, 20_000)));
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
            case 11 -> stepClock();
            default -> liveEvents();
        }
    }

    private void pass(Duration time) {
        // Limit: with no times, a replay that stalls after an early marker cannot be told from one that is over.
        boolean blind = habits.times() == Habits.Times.UNREADABLE && habits.marker() == Habits.Marker.EARLY_AND_AGAIN;
        if (!faults.contains(Fault.STALLS) || blind) {
            world.deliver(Integer.MAX_VALUE);
        }
        world.pass(time);
    }

    private void emit(int count) {
        world.note("emit " + count + " from " + names);
        for (int i = 0; i < count; i++) {
            world.device.emit(Integer.toString(names++));
            world.pass(Duration.ofNanos(Habits.pick(random, 1_001, 51_000, 51_000, 9_001_000)));
        }
    }

    /** Limit: an event that the device has lost cannot be told from a later one that is identical, time included. */
    private void emitTwins() {
        boolean mayLoseTwin = faults.contains(Fault.LOSS_OF_LOG)
                && (habits.discovery() != Habits.Discovery.BOTH_TIMES
                        || !habits.wholeSeconds()
                        || habits.times() != Habits.Times.RFC_3339);
        if (!mayLoseTwin) {
            int count = Habits.pick(random, 1, 2, 2, 3, 20);
            // Limit: without a readable time, only equal events of one moment can be counted.
            String name = habits.times() == Habits.Times.UNREADABLE ? "twin" + names++ : "twin";
            world.note("emit " + count + " twins");
            for (int i = 0; i < count; i++) {
                world.device.emit(name);
            }
        }
    }

    private void reboot() {
        if (faults.contains(Fault.LOSS_OF_LOG)) {
            world.cut();
            world.note("reboot");
            world.pass(Duration.ofSeconds(30));
            if (faults.contains(Fault.CLOCK_STEPS) && random.nextInt(4) == 0) {
                stepClock(Duration.ofDays(-3_000));
            }
            world.device.loseLog();
        }
    }

    /** Limit: a clock that is behind and is set forward before anyone has seen it leaves no trace. */
    private void stepClock() {
        if (faults.contains(Fault.CLOCK_STEPS)) {
            int seconds = clockSeen
                    ? Habits.pick(random, -1, -10, -100, -7_200, 30, 7_200)
                    : Habits.pick(random, -1, -10, -100, -7_200);
            stepClock(Duration.ofSeconds(seconds));
        }
    }

    /** Limit: a clock that cannot be read cannot be seen to go back. */
    private void stepClock(Duration step) {
        if (habits.times() != Habits.Times.UNREADABLE
                || (!step.isNegative() && habits.order() == Habits.Order.AS_LOGGED)) {
            world.note("the clock steps " + step);
            world.device.stepClock(step);
            world.unseenDelay =
                    faults.contains(Fault.STALLS) && !step.isNegative() ? Duration.ofMinutes(1) : world.unseenDelay;
            clockSeen &= !step.isNegative();
        }
    }

    /** A healthy while with a few events, which shows even the clock of a device that sends no marker. */
    private void liveEvents() {
        for (int i = 0; i < 5; i++) {
            world.settle();
            emit(1);
        }
        world.settle();
        clockSeen = true;
    }
}
