package io.tocsin.southbound.resume;

import java.time.Instant;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The end of a sequence of events, in enough detail to find it again in a replay. */
final class Trail {
    static final int LENGTH = 16;

    private final int[] newestFirst;
    private int size;
    private @Nullable Instant time;
    private long run;

    Trail() {
        this(new int[0], null, 0);
    }

    Trail(int[] newestFirst, @Nullable Instant time, long run) {
        this.newestFirst = Arrays.copyOf(newestFirst, LENGTH);
        this.size = Math.min(newestFirst.length, LENGTH);
        this.time = time;
        this.run = run;
    }

    void add(Arrival event) {
        System.arraycopy(newestFirst, 0, newestFirst, 1, LENGTH - 1);
        newestFirst[0] = event.fingerprint();
        size = Math.min(size + 1, LENGTH);
        Instant stated = event.time();
        if (stated == null ? time == null : !stated.equals(time)) {
            time = stated;
            run = 0;
        }
        run++;
    }

    /** Remembers an event without making it the end. */
    void addAsOldest(Arrival event) {
        size = Math.min(size + 1, LENGTH);
        newestFirst[size - 1] = event.fingerprint();
    }

    boolean isEmpty() {
        return size == 0;
    }

    /** The last time that an event stated. */
    @Nullable
    Instant time() {
        return time;
    }

    /** How many events in a row, at the end, have that time. It tells identical events apart. */
    long run() {
        return run;
    }

    int[] fingerprints() {
        return Arrays.copyOf(newestFirst, size);
    }

    /** Whether this has come as far as {@code other}. Only a run is sure to be replayed unbroken. */
    boolean reaches(Trail other) {
        int compared = (int) Math.min(other.run, Math.min(other.size, LENGTH / 2));
        return run >= other.run && Arrays.equals(newestFirst, 0, compared, other.newestFirst, 0, compared);
    }
}
