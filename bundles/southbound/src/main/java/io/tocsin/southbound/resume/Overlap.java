package io.tocsin.southbound.resume;

import java.time.Instant;
import java.util.Objects;

/** Compares a replay with the trail of what was read before it, counting copies. */
final class Overlap {
    /** What a replayed event is to the trail. */
    enum Match {
        NONE,
        /** One of its events. */
        KNOWN,
        /** A copy of its last event, though not all that led up to it came: the log may have aged among them. */
        LIKE_THE_END,
        /** Its last event: all that follows is new. */
        END
    }

    private final Trail read;
    private final Trail replayed = new Trail();
    private final int last;
    private final int[] awaited;
    private int awaitedCount;

    /** Takes a copy of a trail that is not empty. */
    Overlap(Trail trail) {
        awaited = trail.fingerprints();
        awaitedCount = awaited.length;
        last = awaited[0];
        read = new Trail(awaited, trail.time(), trail.run());
    }

    Match next(Arrival event) {
        replayed.add(event);
        boolean known = strikeOff(event);
        if (event.fingerprint() != last) {
            return known ? Match.KNOWN : Match.NONE;
        }
        if (indexOf(last) < 0 && replayed.reaches(read)) {
            return Match.END;
        }
        return known || replayed.run() <= read.run() ? Match.LIKE_THE_END : Match.NONE;
    }

    /**
     * Whether an event after the end was read already, as happens where a device replays module by module. At the
     * end's own time a copy is more likely a second event.
     */
    boolean isStraggler(Arrival event) {
        Instant stated = event.time();
        return stated != null && !stated.equals(read.time()) && strikeOff(event);
    }

    /** Whether fewer events of the end's time have been replayed than were read. */
    boolean isShort() {
        return replayed.run() < read.run() && Objects.equals(replayed.time(), read.time());
    }

    private boolean strikeOff(Arrival event) {
        int at = indexOf(event.fingerprint());
        if (at >= 0) {
            awaited[at] = awaited[--awaitedCount];
        }
        return at >= 0;
    }

    private int indexOf(int fingerprint) {
        for (int at = 0; at < awaitedCount; at++) {
            if (awaited[at] == fingerprint) {
                return at;
            }
        }
        return -1;
    }
}
