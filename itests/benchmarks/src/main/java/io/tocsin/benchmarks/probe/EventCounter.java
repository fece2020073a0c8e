package io.tocsin.benchmarks.probe;

import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** Counts events at the far end and, when asked, notes how late each one was. */
public final class EventCounter {
    /** That of the simulator's alarms, whose classes are not in Karaf. */
    public static final String ALARMS = "urn:tocsin:simulator";

    /** With no event at all. */
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final AtomicLong count = new AtomicLong();
    private final AtomicInteger timed = new AtomicInteger();
    private volatile long[] delays = {};

    public void add(long events) {
        count.addAndGet(events);
    }

    public boolean isTiming() {
        return delays.length > 0;
    }

    /** Notes the delay of an event that is yet to be counted. Sender and receiver share the machine's clock. */
    public void time(Instant sent) {
        delays[timed.getAndIncrement()] = Duration.between(sent, Instant.now()).toNanos();
    }

    /** Waits for exactly this many more events. */
    public long take(long events) {
        long progressed = System.nanoTime();
        long seen = count.get();
        while (seen < events && System.nanoTime() - progressed < PATIENCE.toNanos()) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
            long now = count.get();
            progressed = now > seen ? System.nanoTime() : progressed;
            seen = now;
        }
        long counted = count.getAndSet(0);
        if (counted != events) {
            throw new IllegalStateException(events + " events were sent, but " + counted + " arrived");
        }
        return counted;
    }

    /** {@code take N}; and {@code time N}, after whose events {@code percentile P} gives nanoseconds. */
    public Map<String, ControlChannel.Handler> orders() {
        return Map.of(
                "take", events -> take(Long.parseLong(events)),
                "time", events -> startTiming(Integer.parseInt(events)),
                "percentile", percent -> percentile(Integer.parseInt(percent)));
    }

    private int startTiming(int events) {
        timed.set(0);
        delays = new long[events];
        return events;
    }

    private long percentile(int percent) {
        long[] sorted = Arrays.stream(delays).sorted().toArray();
        return sorted[(int) Math.ceil(sorted.length * percent / 100.0) - 1];
    }
}
