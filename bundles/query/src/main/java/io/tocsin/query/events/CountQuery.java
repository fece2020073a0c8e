package io.tocsin.query.events;

import io.tocsin.query.NodeView;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** A request to count stored events. It takes the options of an {@link EventQuery}, but its limit is on the rows. */
public final class CountQuery {
    /** The names of the options. */
    public static final List<String> OPTIONS =
            Stream.concat(Stream.of("by"), EventQuery.OPTIONS.stream()).toList();

    /** The values of {@code by} that are not the name of a leaf. */
    public static final List<String> GROUPINGS = List.of("source", "type", "minute", "hour", "day");

    private final EventQuery events;
    private final CountGrouping grouping;
    private final long maxRows;

    private CountQuery(QueryOptions options, Instant now) {
        events = EventQuery.parse(EventQuery.Mode.REPLAY, options.without("by", "limit"), now);
        grouping = CountGrouping.parse(options);
        maxRows = options.positiveNumber("limit").orElse(Long.MAX_VALUE);
    }

    /**
     * Reads a query.
     *
     * @throws QueryException that names the option that is unknown or wrong
     */
    public static CountQuery parse(QueryOptions options, Instant now) {
        options.requireOnly(OPTIONS);
        return new CountQuery(options, now);
    }

    public String stream() {
        return events.stream();
    }

    /** Starts counting on the registry's threads. Its parameters and exceptions are those of {@link EventQuery#open}. */
    public CountRun start(NodeView view, String receiver, long maxScanned) {
        EventCounter counter = new EventCounter(grouping, maxRows);
        QueryRun run = events.open(view, receiver, maxScanned, counter);
        CountRun counting = new CountRun(run, counter.result());
        run.resume();
        return counting;
    }
}
