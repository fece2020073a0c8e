package io.tocsin.kafka.write;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.kafka.topics.KafkaEvent;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** One call of {@link SourceWriter#append}. */
record PartitionAppend(
        String source, List<LogEntry> entries, Map<String, String> checkpoints, CompletableFuture<Position> result) {

    static PartitionAppend of(String source, List<LogEntry> entries, Map<String, String> checkpoints) {
        return new PartitionAppend(source, List.copyOf(entries), Map.copyOf(checkpoints), new CompletableFuture<>());
    }

    static CompletableFuture<Position> refusal(String why) {
        return CompletableFuture.failedFuture(new RefusedException(RefusedException.Reason.UNAVAILABLE, why));
    }

    boolean isEmpty() {
        return entries.isEmpty() && checkpoints.isEmpty();
    }

    long weight() {
        return entries.stream().mapToLong(KafkaEvent::weightOf).sum();
    }

    void refuse(String why) {
        result.completeExceptionally(new RefusedException(RefusedException.Reason.UNAVAILABLE, why));
    }
}
