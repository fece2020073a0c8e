package io.tocsin.southbound.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.protocol.event.NetconfMessage;
import io.tocsin.southbound.resume.Arrival;
import io.tocsin.southbound.resume.ResumeTracker;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/** A log that writes batches some time after it is given them, each together with its checkpoint. */
final class ModelLog implements ResumeTracker.Sink {
    /** Stands among the stored events for an {@code events-missed}. */
    static final String GAP = "events-missed";

    private record Batch(List<String> events, Optional<String> checkpoint, int historyAtSubscription) {}

    final List<String> stored = new ArrayList<>();

    private final Deque<Batch> unwritten = new ArrayDeque<>();
    private List<String> gathered = new ArrayList<>();
    private Optional<String> checkpoint = Optional.empty();
    private int firstOwed = -1;

    @Override
    public void store(Arrival event) {
        gathered.add(new String(((NetconfMessage.Notification) event.message()).xml(), UTF_8));
    }

    @Override
    public void missed(Instant from, String reason) {
        gathered.add(GAP + ": " + reason);
    }

    @Override
    public void repeated(long count) {}

    void append(Optional<String> next, int historyAtSubscription) {
        if (next.isPresent() || !gathered.isEmpty()) {
            unwritten.add(new Batch(gathered, next, historyAtSubscription));
            gathered = new ArrayList<>();
        }
    }

    void write(int batches) {
        for (int i = 0; i < batches && !unwritten.isEmpty(); i++) {
            Batch batch = unwritten.remove();
            stored.addAll(batch.events());
            checkpoint = batch.checkpoint().or(() -> checkpoint);
            firstOwed = firstOwed < 0 ? batch.historyAtSubscription() : firstOwed;
        }
    }

    void crash() {
        unwritten.clear();
    }

    Optional<String> checkpoint() {
        return checkpoint;
    }

    /** The number of the device's first event after the first subscription that the log knows of. */
    int firstOwed() {
        return firstOwed;
    }
}
