package io.tocsin.soak;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Cuts links and kills Karaf at random moments, with a liking for the middle of a replay. */
final class FaultInjector {
    private final Karaf karaf;
    private final List<SoakDevice> sources;
    private final ScheduledExecutorService timer;
    private final Random random;
    private int cuts;
    private int kills;

    FaultInjector(Karaf karaf, List<SoakDevice> sources, ScheduledExecutorService timer, int seed) {
        this.karaf = karaf;
        this.sources = sources;
        this.timer = timer;
        this.random = new Random(seed);
    }

    int cuts() {
        return cuts;
    }

    int kills() {
        return kills;
    }

    /** Only a link that carries a subscription is cut. One cut in four hits the last victim as it resumes. */
    void cutUpTo(int total) {
        SoakDevice victim = anySubscribed();
        while (cuts < total) {
            cut(victim);
            pause(150);
            if (random.nextInt(4) == 0) {
                await(victim.name() + " is subscribed to again", victim::isSubscribed);
            } else {
                victim = anySubscribed();
            }
        }
    }

    /** Returns as soon as the first device is replaying to the new process. */
    void killAndRestart() {
        pause(300);
        karaf.kill();
        kills++;
        await("the devices notice the kill", () -> sources.stream().noneMatch(SoakDevice::isSubscribed));
        karaf.launch();
        anySubscribed();
    }

    void awaitAllSubscribed() {
        sources.forEach(source -> await(source.name() + " is subscribed to", source::isSubscribed));
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void cut(SoakDevice source) {
        cuts++;
        if (random.nextInt(5) == 0) {
            source.device().silence();
            pause(100);
        }
        source.device().cut();
        await(source.name() + " loses its subscription", () -> !source.isSubscribed());
        timer.schedule(source.device()::restore, random.nextInt(400), TimeUnit.MILLISECONDS);
    }

    private SoakDevice anySubscribed() {
        await("some device is subscribed to", () -> sources.stream().anyMatch(SoakDevice::isSubscribed));
        int first = random.nextInt(sources.size());
        for (int i = 0; i < sources.size(); i++) {
            SoakDevice source = sources.get((first + i) % sources.size());
            if (source.isSubscribed()) {
                return source;
            }
        }
        return anySubscribed();
    }

    private void pause(int mostMillis) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(random.nextInt(mostMillis)));
    }

    private static void await(String expectation, Callable<Boolean> condition) {
        Wait.that(expectation).pollInterval(Duration.ofMillis(2)).until(condition);
    }
}
