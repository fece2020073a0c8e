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
    private static final int PATIENCE_SECONDS = 30;
    private static final int CHARACTERS_UNDER_WAY = 256 * 1024;

    private final EventPublisher publisher;
    private final String source;
    private final Deque<CompletableFuture<Position>> underWay = new ArrayDeque<>();
    private int stored;

    BatchPublisher(EventPublisher publisher, String source) {
        this.publisher = publisher;
        this.source = source;
    }

    /** Publishes the events, of which there must be at least one, and returns the position of the last. */
    Position all(List<String> events) throws InterruptedException {
        long characters = 0;
        for (String event : events) {
            if (characters >= CHARACTERS_UNDER_WAY) {
                settle();
                characters = 0;
            }
            characters += event.length();
            submit(event);
        }
        return settle();
    }

    /** Returns how many events are known to be in the log. */
    int stored() {
        return stored;
    }

    private void submit(String event) throws InterruptedException {
        try {
            underWay.add(publisher.publish(source, event));
        } catch (RefusedException e) {
            if (!underWay.isEmpty()) {
                settle();
            }
            throw e;
        }
    }

    private Position settle() throws InterruptedException {
        try {
            Position last;
            do {
                last = underWay.remove().get(PATIENCE_SECONDS, TimeUnit.SECONDS);
                stored++;
            } while (!underWay.isEmpty());
            return last;
        } catch (ExecutionException e) {
            throw new CommandFailedException(
                    "the event was not stored: " + describe(Objects.requireNonNullElse(e.getCause(), e)));
        } catch (TimeoutException e) {
            throw new CommandFailedException("the event is still waiting to be stored after " + PATIENCE_SECONDS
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
