package io.tocsin.benchmarks.probe;

import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** Counts the events that a receiver gets and, on request, records the delay of each. */
public final class DeliveryCounter {
    /** The namespace of the simulator's alarms. It is repeated here because the simulator is not installed in Karaf. */
    public static final String ALARM_NAMESPACE = "urn:tocsin:simulator";

    /** How long {@link #awaitEvents} waits while no event arrives. */
    private static final Duration IDLE_TIMEOUT = Duration.ofSeconds(30);

    private final AtomicLong count = new AtomicLong();
    private final AtomicInteger delayCount = new AtomicInteger();
    private volatile long[] delays = {};

    public void add(long events) {
        count.addAndGet(events);
    }

    public boolean isTiming() {
        return delays.length > 0;
    }

    /** Notes the delay of an event that is yet to be counted. Sender and receiver share the machine's clock. */
    public void recordDelay(Instant sent) {
        delays[delayCount.getAndIncrement()] =
                Duration.between(sent, Instant.now()).toNanos();
    }

    /** Waits for exactly this many more events. */
    public long awaitEvents(long events) {
        long lastProgress = System.nanoTime();
        long seen = count.get();
        while (seen < events && System.nanoTime() - lastProgress < IDLE_TIMEOUT.toNanos()) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
            long now = count.get();
            lastProgress = now > seen ? System.nanoTime() : lastProgress;
            seen = now;
        }
        long counted = count.getAndSet(0);
        if (counted != events) {
            throw new IllegalStateException(events + " events were sent, but " + counted + " arrived");
        }
        return counted;
    }

    /**
     * Returns the commands. {@code take N} waits for N events. {@code time N} records the delays of the next N events,
     * and {@code percentile P} then gives a percentile of them in nanoseconds.
     */
    public Map<String, ControlChannel.Handler> commands() {
        return Map.of(
                "take", events -> awaitEvents(Long.parseLong(events)),
                "time", events -> startTiming(Integer.parseInt(events)),
                "percentile", percent -> percentile(Integer.parseInt(percent)));
    }

    private int startTiming(int events) {
        delayCount.set(0);
        delays = new long[events];
        return events;
    }

    private long percentile(int percent) {
        long[] sorted = Arrays.stream(delays).sorted().toArray();
        return sorted[(int) Math.ceil(sorted.length * percent / 100.0) - 1];
    }
}
