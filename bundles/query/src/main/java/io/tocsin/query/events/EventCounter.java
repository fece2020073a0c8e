package io.tocsin.query.events;

import io.tocsin.api.Event;
import io.tocsin.api.EventConsumer;
import io.tocsin.api.Subscription;
import io.tocsin.internal.access.LossNotice;
import io.tocsin.query.HumanUnits;
import io.tocsin.query.QueryException;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Counts the events of one run by their keys. It fails, and never guesses, when there are too many keys to keep. */
final class EventCounter implements EventConsumer {
    static final int MAX_KEYS = 100_000;
    private static final int MAX_KEY_CHARACTERS = 4 << 20;

    private final CountGrouping grouping;
    private final long maxRows;
    private final CompletableFuture<EventCounts> result = new CompletableFuture<>();
    private final Map<Object, long[]> counts = new HashMap<>();
    private long keyCharacters;
    private long withoutKey;
    private long total;
    private long losses;

    EventCounter(CountGrouping grouping, long maxRows) {
        this.grouping = grouping;
        this.maxRows = maxRows;
    }

    CompletableFuture<EventCounts> result() {
        return result;
    }

    @Override
    public void onEvent(Event event) {
        if (event instanceof LossNotice) {
            losses++;
            return;
        }
        total++;
        Collection<?> keys = grouping.keys().apply(event);
        withoutKey += keys.isEmpty() ? 1 : 0;
        for (Object key : keys) {
            if (counts.computeIfAbsent(key, added -> new long[1])[0]++ == 0) {
                keyCharacters += key.toString().length();
            }
        }
        if (counts.size() > MAX_KEYS || keyCharacters > MAX_KEY_CHARACTERS) {
            result.completeExceptionally(QueryOptions.invalid("the values of " + grouping.name()
                    + " are too many or too long to count by (the limits are " + HumanUnits.count(MAX_KEYS)
                    + " values and "
                    + HumanUnits.count(MAX_KEY_CHARACTERS)
                    + " characters); narrow the query, or count by something else"));
        }
    }

    @Override
    public void onEnd(Subscription.End end, String detail) {
        if (end == Subscription.End.COMPLETE) {
            result.complete(new EventCounts(grouping.name(), rows(), total, losses));
        } else {
            result.completeExceptionally(new QueryException(QueryException.Reason.UNAVAILABLE, detail));
        }
    }

    private List<EventCounts.Row> rows() {
        if (grouping.name().isEmpty()) {
            return List.of(new EventCounts.Row(Optional.of("total"), total));
        }
        // The keys of times all have the same form, so their order as texts is their order in time.
        Comparator<EventCounts.Row> byKey =
                Comparator.comparing(row -> row.key().orElseThrow());
        Stream<EventCounts.Row> sorted = counts.entrySet().stream()
                .map(entry -> new EventCounts.Row(Optional.of(entry.getKey().toString()), entry.getValue()[0]))
                .sorted(
                        grouping.byTime()
                                ? byKey
                                : Comparator.comparingLong(EventCounts.Row::count)
                                        .reversed()
                                        .thenComparing(byKey));
        Stream<EventCounts.Row> rest =
                withoutKey == 0 ? Stream.empty() : Stream.of(new EventCounts.Row(Optional.empty(), withoutKey));
        return Stream.concat(sorted, rest).limit(maxRows).toList();
    }
}
