package io.tocsin.shell.events;

import io.tocsin.api.Event;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.StrictConsumer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Hands a subscription's events to the command's thread, which alone may write to the console. While that thread is
 * behind, the subscription is paused, so a stalled terminal costs two batches of memory and no thread of the registry.
 */
final class EventHandoff implements AutoCloseable {
    private static final int BATCH_BYTES = 256 * 1024;

    /** Says why no more events follow. */
    record Termination(Subscription.End end, String detail) {}

    /** Holds the events that have arrived, which may be none. */
    record Batch(List<Event> events, Optional<Termination> termination) {}

    private final Subscription subscription;
    private List<Event> waiting = new ArrayList<>();
    private long waitingBytes;
    private @Nullable Termination termination;

    EventHandoff(AccessView view, SubscriptionRequest request, String receiver) {
        // It starts paused, so no event comes before the first take.
        subscription = view.subscribe(request, receiver, new QueueingConsumer());
    }

    Batch take(Duration timeout) throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        if (isEmpty()) {
            subscription.resume();
        }
        return await(timeout);
    }

    @Override
    public void close() {
        subscription.close();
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
                subscription.pause();
            }
            add(event);
        }

        @Override
        public void onEnd(Subscription.End end, String detail) {
            end(new Termination(end, detail));
        }
    }
}
