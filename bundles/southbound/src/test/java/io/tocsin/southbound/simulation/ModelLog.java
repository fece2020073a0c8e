package io.tocsin.southbound.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.internal.log.LogEntry;
import io.tocsin.protocol.event.NetconfMessage;
import io.tocsin.southbound.resume.Arrival;
import io.tocsin.southbound.resume.ResumeLog;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** A log that writes batches some time after it is given them, each together with its checkpoint. */
final class ModelLog implements ResumeLog, ResumeLog.History {
    /** An announced gap, by the true time. */
    record Gap(Instant from, Instant to, String reason) {}

    private record Batch(List<Object> items, Optional<String> checkpoint, int recordAtSubscription) {}

    /** The names of the events and the gaps that have been written, in order. */
    final List<Object> written = new ArrayList<>();

    private final InstantSource clock;
    private final List<LogEntry> entries = new ArrayList<>();
    private final Deque<Batch> unwritten = new ArrayDeque<>();
    private List<Object> gathered = new ArrayList<>();
    private Optional<String> checkpoint = Optional.empty();
    private Runnable lookup;
    private int firstOwed = -1;

    ModelLog(InstantSource clock) {
        this.clock = clock;
    }

    @Override
    public boolean accepts(Arrival event) {
        return true;
    }

    @Override
    public void store(Arrival event) {
        gathered.add(((NetconfMessage.Notification) event.message()).toEntry(event.received(), "NETCONF"));
    }

    @Override
    public void announceGap(Instant from, String reason) {
        gathered.add(new Gap(from, clock.instant(), reason));
    }

    @Override
    public void countRepeat() {}

    @Override
    public void lookUp(Lookup work, Consumer<Instant> done, Consumer<Exception> failed) {
        lookup = () -> {
            try {
                work.run(this);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            done.accept(clock.instant());
        };
    }

    @Override
    public void read(Instant from, Instant to, Visitor visitor) throws IOException {
        for (LogEntry entry : entries) {
            if (!entry.eventTime().isBefore(from) && !entry.eventTime().isAfter(to)) {
                visitor.visit(entry);
            }
        }
    }

    @Override
    public boolean hasAged() {
        return false;
    }

    boolean isLookingUp() {
        return lookup != null;
    }

    void finishLookup() {
        write(Integer.MAX_VALUE);
        Runnable running = lookup;
        lookup = null;
        running.run();
    }

    void append(Optional<String> next, int recordAtSubscription) {
        if (next.isPresent() || !gathered.isEmpty()) {
            unwritten.add(new Batch(gathered, next, recordAtSubscription));
            gathered = new ArrayList<>();
        }
    }

    void write(int batches) {
        for (int i = 0; i < batches && !unwritten.isEmpty(); i++) {
            Batch batch = unwritten.remove();
            for (Object item : batch.items()) {
                if (item instanceof LogEntry entry) {
                    entries.add(entry);
                }
                written.add(item instanceof LogEntry entry ? nameOf(entry) : item);
            }
            checkpoint = batch.checkpoint().or(() -> checkpoint);
            firstOwed = firstOwed < 0 && checkpoint.isPresent() ? batch.recordAtSubscription() : firstOwed;
        }
    }

    void crash() {
        unwritten.clear();
        gathered = new ArrayList<>();
        lookup = null;
    }

    Optional<String> checkpoint() {
        return checkpoint;
    }

    /** Returns the number of the device's first event after the first subscription that the log knows of. */
    int firstOwed() {
        return firstOwed;
    }

    List<String> events() {
        return written.stream()
                .filter(String.class::isInstance)
                .map(String.class::cast)
                .toList();
    }

    List<Gap> gaps() {
        return written.stream()
                .filter(Gap.class::isInstance)
                .map(Gap.class::cast)
                .toList();
    }

    private static String nameOf(LogEntry entry) {
        String xml = new String(entry.xml(), UTF_8);
        int start = xml.indexOf(" n=") + " n='".length();
        return xml.substring(start, xml.indexOf(xml.charAt(start - 1), start));
    }
}
