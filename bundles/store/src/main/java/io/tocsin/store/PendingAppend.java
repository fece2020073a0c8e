package io.tocsin.store;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.store.segment.BatchDraft;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * A batch that waits to be written.
 *
 * @param rollbacks how often the checkpoints had been rolled back when its writer was granted the source
 */
record PendingAppend(BatchDraft draft, int rollbacks, CompletableFuture<Position> result) {
    private static final int TARGET_BATCH_WEIGHT = 96 << 10;

    /**
     * Splits one call into batches. The result of the last batch stands for all of them. Entries that come with
     * checkpoints share one batch with them, so that both are stored or neither is. Other entries go in small batches,
     * so that damage costs few events.
     */
    static List<PendingAppend> of(
            String source, List<LogEntry> entries, Map<String, String> checkpoints, int rollbacks) {
        List<LogEntry> all = List.copyOf(entries);
        List<PendingAppend> appends = new ArrayList<>(1);
        int start = 0;
        long weight = 0;
        for (int n = 0; checkpoints.isEmpty() && n < all.size(); n++) {
            if (weight >= TARGET_BATCH_WEIGHT) {
                appends.add(of(new BatchDraft(source, all.subList(start, n), Map.of())));
                start = n;
                weight = 0;
            }
            weight += BatchDraft.weight(all.get(n));
        }
        appends.add(new PendingAppend(
                new BatchDraft(source, all.subList(start, all.size()), Map.copyOf(checkpoints)),
                rollbacks,
                new CompletableFuture<>()));
        return appends;
    }

    /** Returns what to write. A checkpoint from before a rollback is left out, as it would skip the lost events. */
    BatchDraft draftAfter(int currentRollbacks) {
        return rollbacks == currentRollbacks || draft.checkpoints().isEmpty() ? draft : draft.withoutCheckpoints();
    }

    long weight() {
        return draft.weight();
    }

    static PendingAppend of(BatchDraft draft) {
        return new PendingAppend(draft, 0, new CompletableFuture<>());
    }
}
