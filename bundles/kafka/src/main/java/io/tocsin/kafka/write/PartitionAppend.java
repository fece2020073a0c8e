package io.tocsin.kafka.write;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.kafka.topics.KafkaEvent;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The arguments and the pending result of one call of {@link SourceWriter#append}. */
record PartitionAppend(
        String source, List<LogEntry> entries, Map<String, String> checkpoints, CompletableFuture<Position> result) {

    static PartitionAppend of(String source, List<LogEntry> entries, Map<String, String> checkpoints) {
        return new PartitionAppend(source, List.copyOf(entries), Map.copyOf(checkpoints), new CompletableFuture<>());
    }

    static CompletableFuture<Position> refusal(String reason) {
        return CompletableFuture.failedFuture(new RefusedException(RefusedException.Reason.UNAVAILABLE, reason));
    }

    boolean isEmpty() {
        return entries.isEmpty() && checkpoints.isEmpty();
    }

    long memorySize() {
        return entries.stream().mapToLong(KafkaEvent::memorySize).sum();
    }

    void refuse(String reason) {
        result.completeExceptionally(new RefusedException(RefusedException.Reason.UNAVAILABLE, reason));
    }
}
