package io.tocsin.store;

import io.tocsin.api.Position;
import io.tocsin.internal.log.Entry;
import io.tocsin.store.segment.Draft;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A batch that waits to be written. */
record Append(Draft draft, CompletableFuture<Position> result) {
    private static final int BATCH_WEIGHT = 96 << 10;

    /**
     * The batches for one call; the result of the last stands for all. Entries share a batch with their checkpoints,
     * which makes the two atomic. Without checkpoints they go in small batches, so that damage costs little.
     */
    static List<Append> of(String source, List<Entry> entries, Map<String, String> checkpoints) {
        List<Entry> all = List.copyOf(entries);
        List<Append> appends = new ArrayList<>(1);
        int start = 0;
        long weight = 0;
        for (int n = 0; checkpoints.isEmpty() && n < all.size(); n++) {
            if (weight >= BATCH_WEIGHT) {
                appends.add(of(new Draft(source, all.subList(start, n), Map.of())));
                start = n;
                weight = 0;
            }
            weight += Draft.weight(all.get(n));
        }
        appends.add(of(new Draft(source, all.subList(start, all.size()), Map.copyOf(checkpoints))));
        return appends;
    }

    long weight() {
        return draft.weight();
    }

    static Append of(Draft draft) {
        return new Append(draft, new CompletableFuture<>());
    }
}
