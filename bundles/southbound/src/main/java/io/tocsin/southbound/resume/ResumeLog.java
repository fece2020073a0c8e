package io.tocsin.southbound.resume;

import io.tocsin.internal.log.LogEntry;
import java.io.IOException;
import java.time.Instant;
import java.util.function.Consumer;

/**
 * Tocsin's log, as the {@link ResumeTracker} of one feed sees it. What is stored here must be written in this order, and
 * atomically with the checkpoint that stands after it.
 */
public interface ResumeLog {
    /** Work that may block, since it reads the log. */
    @FunctionalInterface
    interface Lookup {
        void run(History history) throws IOException;
    }

    /** Takes the entries of a {@link History}. */
    @FunctionalInterface
    interface Visitor {
        void visit(LogEntry entry) throws IOException;
    }

    /** All that had been stored when a lookup was asked for. */
    interface History {
        /** Visits the feed's events and its device's rejected messages, by event time, with both bounds included. */
        void read(Instant from, Instant to, Visitor visitor) throws IOException;

        /** Whether retention has removed anything from the log. */
        boolean hasAged();
    }

    /** Whether an event passes the device's filter. One that does not is never stored. */
    boolean accepts(Arrival event);

    void store(Arrival event);

    /** Stores an {@code events-missed} that reaches from a time by our clock until now. */
    void announceGap(Instant from, String reason);

    void countRepeat();

    /**
     * Runs a lookup on another thread, and then {@code done}, with the time, or {@code failed} on the tracker's. Nothing more is read
     * from the device meanwhile.
     */
    void lookUp(Lookup lookup, Consumer<Instant> done, Consumer<Exception> failed);
}
