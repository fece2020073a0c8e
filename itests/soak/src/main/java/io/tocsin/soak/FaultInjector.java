package io.tocsin.soak;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.RebootOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/** Cuts links, reboots devices, steps their clocks and kills Karaf at random moments, often during a replay. */
final class FaultInjector {
    private static final int MAX_OUTAGE_MILLIS = 400;
    private static final List<Duration> CLOCK_STEPS =
            List.of(Duration.ofSeconds(1), Duration.ofSeconds(5), Duration.ofMinutes(1), Duration.ofHours(1));

    private final Karaf karaf;
    private final List<SoakDevice> devices;
    private final ScheduledExecutorService deviceThread;
    private final Random random;
    private final AtomicInteger replayCuts = new AtomicInteger();
    private int cuts;
    private int kills;
    private int reboots;
    private int clockSteps;

    /** {@code deviceThread} is the thread on which the devices emit their events. */
    FaultInjector(Karaf karaf, List<SoakDevice> devices, ScheduledExecutorService deviceThread, Random random) {
        this.karaf = karaf;
        this.devices = devices;
        this.deviceThread = deviceThread;
        this.random = random;
    }

    int cuts() {
        return cuts;
    }

    int kills() {
        return kills;
    }

    String summary() {
        return "%d kill -9, %d link cuts and %d more inside replays, %d reboots, %d clock steps"
                .formatted(kills, cuts, replayCuts.get(), reboots, clockSteps);
    }

    /**
     * Cuts links until there have been this many cuts. Only a link that carries a subscription is cut, and one cut in
     * four hits the previous device again as soon as it has a new subscription.
     */
    void cutUpTo(int total) {
        SoakDevice target = anySubscribedDevice();
        while (cuts < total) {
            cut(target);
            pause(150);
            if (random.nextInt(4) == 0) {
                await(target + " is subscribed to again", target::isSubscribed);
            } else {
                target = anySubscribedDevice();
            }
        }
    }

    /** Kills Karaf and starts it again. Returns as soon as the first device is replaying to the new process. */
    void killAndRestart() {
        pause(300);
        karaf.kill();
        kills++;
        await("the devices notice the kill", () -> devices.stream().noneMatch(SoakDevice::isSubscribed));
        // The replays after a restart are the longest, so they have the most places to be cut at.
        cutNextReplay(pick(devices), 500);
        karaf.launch();
        anySubscribedDevice();
    }

    void awaitAllSubscribed() {
        devices.forEach(device -> await(device + " is subscribed to", device::isSubscribed));
    }

    private void cut(SoakDevice target) {
        cuts++;
        if (random.nextInt(5) == 0) {
            target.device().silence();
            pause(100);
        }
        await(target + " loses its subscription", () -> {
            // The cut is repeated because the end of an earlier outage may restore the link meanwhile.
            target.device().cut();
            return !target.isSubscribed();
        });
        if (random.nextInt(4) == 0) {
            cutNextReplay(target, random.nextBoolean() ? 10 : 300);
        }
        maybeStepClock(target);
        schedule(random.nextInt(MAX_OUTAGE_MILLIS), endOfOutage(target));
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void cutNextReplay(SoakDevice target, int maxEvents) {
        int outageMillis = random.nextInt(MAX_OUTAGE_MILLIS);
        target.device().cutDuringReplay(random.nextInt(maxEvents)).thenRun(() -> {
            replayCuts.incrementAndGet();
            schedule(outageMillis, target.device()::restore);
        });
    }

    /** The step may fall into the outage, into the replay that follows it, or among the live events after that. */
    private void maybeStepClock(SoakDevice target) {
        boolean back = target.has(DeviceHabit.CLOCK_STEPS_BACK);
        if ((back || target.has(DeviceHabit.CLOCK_STEPS_FORWARD)) && random.nextInt(3) == 0) {
            clockSteps++;
            Duration step = pick(CLOCK_STEPS).multipliedBy(back ? -1 : 1);
            schedule(random.nextInt(4 * MAX_OUTAGE_MILLIS), () -> target.stepClock(step));
        }
    }

    /** One outage in three ends with a reboot, if the device has such a habit. */
    private Runnable endOfOutage(SoakDevice target) {
        List<List<RebootOption>> kinds = new ArrayList<>();
        if (target.has(DeviceHabit.REBOOTS_KEEPING_LOG)) {
            kinds.add(List.of(RebootOption.KEEP_LOG));
        }
        if (target.has(DeviceHabit.REBOOTS_LOSING_LOG)) {
            kinds.add(List.of());
        }
        if (target.has(DeviceHabit.REBOOTS_INTO_YEAR_2000)) {
            kinds.add(List.of(RebootOption.CLOCK_TO_YEAR_2000));
            kinds.add(List.of(RebootOption.CLOCK_TO_YEAR_2000, RebootOption.KEEP_LOG));
        }
        if (kinds.isEmpty() || random.nextInt(3) != 0) {
            return target.device()::restore;
        }
        reboots++;
        List<RebootOption> options = pick(kinds);
        return () -> target.reboot(options);
    }

    private SoakDevice anySubscribedDevice() {
        await("some device is subscribed to", () -> devices.stream().anyMatch(SoakDevice::isSubscribed));
        int first = random.nextInt(devices.size());
        for (int i = 0; i < devices.size(); i++) {
            SoakDevice device = devices.get((first + i) % devices.size());
            if (device.isSubscribed()) {
                return device;
            }
        }
        return anySubscribedDevice();
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void schedule(int delayMillis, Runnable action) {
        deviceThread.schedule(action, delayMillis, TimeUnit.MILLISECONDS);
    }

    private void pause(int maxMillis) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(random.nextInt(maxMillis)));
    }

    private static void await(String expectation, Callable<Boolean> condition) {
        Wait.that(expectation).pollInterval(Duration.ofMillis(2)).until(condition);
    }
}
