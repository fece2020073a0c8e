package io.tocsin.shell.events;

import io.tocsin.api.EventPublisher;
import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.runtime.Failures;
import io.tocsin.shell.CommandFailedException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Publishes a run of events in order, with enough of them under way for the log to write in batches. */
final class BatchPublisher {
    private static final int TIMEOUT_SECONDS = 30;
    private static final int MAX_PENDING_CHARACTERS = 256 * 1024;

    private final EventPublisher publisher;
    private final String source;
    private final Deque<CompletableFuture<Position>> pending = new ArrayDeque<>();
    private int stored;

    BatchPublisher(EventPublisher publisher, String source) {
        this.publisher = publisher;
        this.source = source;
    }

    /** Publishes the events, of which there must be at least one, and returns the position of the last. */
    Position all(List<String> events) throws InterruptedException {
        long characters = 0;
        for (String event : events) {
            if (characters >= MAX_PENDING_CHARACTERS) {
                awaitPending();
                characters = 0;
            }
            characters += event.length();
            submit(event);
        }
        return awaitPending();
    }

    /** Returns how many events are known to be in the log. */
    int stored() {
        return stored;
    }

    private void submit(String event) throws InterruptedException {
        try {
            pending.add(publisher.publish(source, event));
        } catch (RefusedException e) {
            if (!pending.isEmpty()) {
                awaitPending();
            }
            throw e;
        }
    }

    private Position awaitPending() throws InterruptedException {
        try {
            Position last;
            do {
                last = pending.remove().get(TIMEOUT_SECONDS, TimeUnit.SECONDS);
                stored++;
            } while (!pending.isEmpty());
            return last;
        } catch (ExecutionException e) {
            throw new CommandFailedException(
                    "the event was not stored: " + describe(Objects.requireNonNullElse(e.getCause(), e)));
        } catch (TimeoutException e) {
            throw new CommandFailedException("the event is still waiting to be stored after " + TIMEOUT_SECONDS
                    + " s; tocsin:status shows what holds up the store");
        }
    }

    private static String describe(Throwable failure) {
        String message = Objects.requireNonNullElse(failure.getMessage(), failure.toString());
        Throwable root = Failures.rootCause(failure);
        boolean namesRoot = root.equals(failure) || (root.getMessage() != null && message.contains(root.getMessage()));
        return namesRoot ? message : message + ", caused by " + root;
    }
}
