package io.tocsin.internal.log;

import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * A snapshot of the log's size and health.
 *
 * @param location the directory, or the topic and its brokers
 * @param created RFC 5277's replayLogCreationTime
 * @param aged RFC 5277's replayLogAgedTime; empty until retention has removed something
 * @param events how many events are kept; on Kafka, an upper bound
 * @param bytes how much disk space they take
 * @param maxBytes the disk space that retention allows; 0 if the log does not know
 * @param appended events appended since this log was opened
 * @param damagedBatches batches found unreadable since this log was opened
 * @param problem why appends are waiting; empty when all is well
 * @param warnings troubles that do not stop appends, such as a damaged or deleted file, each as a full sentence
 */
public record LogStatus(
        String location,
        Instant created,
        Optional<Instant> aged,
        long events,
        long bytes,
        long maxBytes,
        long appended,
        long damagedBatches,
        Optional<String> problem,
        List<String> warnings) {

    /** Creates a status without warnings. */
    public LogStatus(
            String location,
            Instant created,
            Optional<Instant> aged,
            long events,
            long bytes,
            long maxBytes,
            long appended,
            long damagedBatches,
            Optional<String> problem) {
        this(location, created, aged, events, bytes, maxBytes, appended, damagedBatches, problem, List.of());
    }
}
