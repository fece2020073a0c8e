package io.tocsin.shell.events;

import io.tocsin.api.Event;
import io.tocsin.api.Subscription;
import io.tocsin.internal.access.StrictConsumer;
import io.tocsin.query.NodeView;
import io.tocsin.query.events.EventQuery;
import io.tocsin.query.events.QueryRun;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Hands a query's events to the command's thread, which alone may write to the console. While that thread is
 * behind, the subscription is paused, so a stalled terminal costs two batches of memory and no thread of the registry.
 */
final class EventHandoff implements AutoCloseable {
    private static final int BATCH_BYTES = 256 * 1024;

    /** Says why no more events follow. */
    record Termination(Subscription.End end, String detail) {}

    /** Holds the events that have arrived, which may be none. */
    record Batch(List<Event> events, Optional<Termination> termination) {}

    private final QueryRun run;
    private List<Event> waiting = new ArrayList<>();
    private long waitingBytes;
    private @Nullable Termination termination;

    EventHandoff(EventQuery query, NodeView caller) {
        // It starts paused, so no event comes before the first take.
        run = query.open(caller, QueryCommand.RECEIVER, Long.MAX_VALUE, new QueueingConsumer());
    }

    /** Returns how many stored events the query has looked at, or empty once it waits for new ones. */
    OptionalLong scanned() {
        return run.isLive() ? OptionalLong.empty() : OptionalLong.of(run.scanned());
    }

    Batch take(Duration timeout) throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        if (isEmpty()) {
            run.resume();
        }
        return await(timeout);
    }

    @Override
    public void close() {
        run.close();
    }

    private synchronized boolean isEmpty() {
        return waiting.isEmpty();
    }

    private synchronized Batch await(Duration timeout) throws InterruptedException {
        long deadline = System.nanoTime() + timeout.toNanos();
        for (long left = timeout.toNanos(); left > 0 && isEmpty() && termination == null; ) {
            TimeUnit.NANOSECONDS.timedWait(this, left);
            left = deadline - System.nanoTime();
        }
        Batch batch = new Batch(waiting, Optional.ofNullable(termination));
        waiting = new ArrayList<>();
        waitingBytes = 0;
        return batch;
    }

    private synchronized boolean isFullWith(Event event) {
        return waitingBytes + event.bytes().remaining() >= BATCH_BYTES;
    }

    private synchronized void add(Event event) {
        waiting.add(event);
        waitingBytes += event.bytes().remaining();
        notifyAll();
    }

    private synchronized void end(Termination why) {
        termination = why;
        notifyAll();
    }

    private final class QueueingConsumer implements StrictConsumer {
        @Override
        public void onEvent(Event event) {
            // Pausing before the event can be taken means that a resume always follows the pause.
            if (isFullWith(event)) {
                run.pause();
            }
            add(event);
        }

        @Override
        public void onEnd(Subscription.End end, String detail) {
            end(new Termination(end, detail));
        }
    }
}
