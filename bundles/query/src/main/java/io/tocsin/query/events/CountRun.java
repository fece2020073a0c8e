package io.tocsin.query.events;

import java.util.concurrent.CompletableFuture;

/** A count that is under way. Any thread may call its methods. */
public final class CountRun implements AutoCloseable {
    private final QueryRun run;
    private final CompletableFuture<EventCounts> result = new CompletableFuture<>();

    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes go to the result.
    CountRun(QueryRun run, CompletableFuture<EventCounts> counted) {
        this.run = run;
        counted.whenComplete((counts, failure) -> {
            run.close();
            if (failure == null) {
                result.complete(counts);
            } else {
                result.completeExceptionally(
                        run.exceededScanLimit() ? QueryOptions.invalid(String.valueOf(failure.getMessage())) : failure);
            }
        });
    }

    /** Returns the counts. The result fails with a {@link QueryException}, or is cancelled by {@link #close}. */
    public CompletableFuture<EventCounts> result() {
        return result;
    }

    /** Returns how many stored events it has looked at. */
    public long scanned() {
        return run.scanned();
    }

    /** Stops counting, unless it is done. */
    @Override
    public void close() {
        run.close();
        result.cancel(false);
    }
}
