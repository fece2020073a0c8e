package io.tocsin.kafka.write;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.log.Entry;
import io.tocsin.kafka.topics.StoredEvent;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** One call of {@link SourceWriter#append}. */
record Append(String source, List<Entry> entries, Map<String, String> checkpoints, CompletableFuture<Position> result) {

    static Append of(String source, List<Entry> entries, Map<String, String> checkpoints) {
        return new Append(source, List.copyOf(entries), Map.copyOf(checkpoints), new CompletableFuture<>());
    }

    static CompletableFuture<Position> refusal(String why) {
        return CompletableFuture.failedFuture(new RefusedException(RefusedException.Reason.UNAVAILABLE, why));
    }

    boolean isEmpty() {
        return entries.isEmpty() && checkpoints.isEmpty();
    }

    long weight() {
        return entries.stream().mapToLong(StoredEvent::weightOf).sum();
    }

    void refuse(String why) {
        result.completeExceptionally(new RefusedException(RefusedException.Reason.UNAVAILABLE, why));
    }
}
