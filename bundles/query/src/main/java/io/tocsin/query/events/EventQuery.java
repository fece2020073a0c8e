package io.tocsin.query.events;

import io.tocsin.api.EventConsumer;
import io.tocsin.api.EventStreams;
import io.tocsin.api.Filter;
import io.tocsin.api.Position;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.query.NodeView;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A request for events, checked as far as that is possible without the log. It is immutable, and can be run often. */
public final class EventQuery {
    /** The names of the options. */
    public static final List<String> OPTIONS = List.of(
            "stream", "since", "until", "after", "before", "last", "limit", "source", "type", "match", "where", "xpath",
            "ns", "subtree");

    /** Which events a query is about. */
    public enum Mode {
        /** The stored ones. */
        REPLAY,
        /** Those that arrive. Stored ones come first if {@code since}, {@code after} or {@code last} asks for them. */
        FOLLOW
    }

    final Mode mode;
    final Optional<Instant> since;
    final Optional<Position> after;
    final Optional<Position> before;
    final Optional<Long> last;
    final long limit;
    final EventMatcher matcher;

    /** Has the stream, the filter and the stop time, which hold for stored and live events alike. */
    final SubscriptionRequest request;

    private EventQuery(Mode mode, QueryOptions options, Instant now, Optional<Position> resumed) {
        this.mode = mode;
        Optional<Instant> start =
                options.value("since").map(text -> TimeArguments.parse(options.spelled("since"), text, now));
        since = start.filter(any -> resumed.isEmpty() || keepsSinceOnResume(mode, options, now));
        after = resumed.or(() -> options.value("after").map(Position::new));
        before = options.value("before").map(Position::new);
        last = options.positiveNumber("last").filter(any -> resumed.isEmpty());
        limit = options.positiveNumber("limit").orElse(Long.MAX_VALUE);
        matcher = new EventMatcher(options);
        if (mode == Mode.FOLLOW && before.isPresent()) {
            throw QueryOptions.invalid(options.spelled("before") + " is only for stored events");
        }
        SubscriptionRequest ofStream =
                SubscriptionRequest.of(options.value("stream").orElse(EventStreams.NETCONF));
        SubscriptionRequest filtered = filter(options).map(ofStream::filter).orElse(ofStream);
        request = options.value("until")
                .map(text -> filtered.until(stopTime(options, text, start, now)))
                .orElse(filtered);
    }

    /**
     * Reads a query.
     *
     * @param now the time from which {@code 10m} and the like count back
     * @throws QueryException that names the option that is unknown or wrong
     */
    public static EventQuery parse(Mode mode, QueryOptions options, Instant now) {
        options.requireOnly(OPTIONS);
        return new EventQuery(mode, options, now, Optional.empty());
    }

    /** Reads a query that an earlier run has answered up to a position. It gives all that the earlier run still owed. */
    public static EventQuery parseResumed(Mode mode, QueryOptions options, Instant now, Position reached) {
        options.requireOnly(OPTIONS);
        return new EventQuery(mode, options, now, Optional.of(reached));
    }

    public String stream() {
        return request.stream();
    }

    /** Returns whether the option {@code source} lets this source through. */
    public boolean includesSource(String source) {
        return matcher.includesSource(source);
    }

    /**
     * Opens the query for one user. It starts paused, with its place in the log fixed.
     *
     * @param receiver who gets the events, for the list of subscriptions
     * @param maxScanned how many stored events it may look at before it fails
     * @param consumer is called as by a subscription, on the registry's threads
     * @throws RefusedException if the stream is absent or hidden, or a filter or position is wrong
     * @throws QueryException if the user has no access rule, or the log is not available
     */
    public QueryRun open(NodeView view, String receiver, long maxScanned, EventConsumer consumer) {
        QueryRun run = new QueryRun(this, view, receiver, maxScanned, consumer);
        run.open();
        return run;
    }

    /** Returns whether stored events are asked for. */
    public boolean replays() {
        return mode == Mode.REPLAY || since.isPresent() || after.isPresent() || last.isPresent();
    }

    /**
     * A start such as {@code 1h} has moved since the first run, and would hide events that were not delivered yet. In a
     * query without an end, live events pass whatever their time is, so those that came during the break must pass too.
     */
    private static boolean keepsSinceOnResume(Mode mode, QueryOptions options, Instant now) {
        return (mode == Mode.REPLAY || options.value("until").isPresent())
                && TimeArguments.isFixed(options.value("since").orElseThrow(), now);
    }

    /** A time of day means the next one after a start that names its day, or after now when following without a start. */
    private Instant stopTime(QueryOptions options, String text, Optional<Instant> startTime, Instant now) {
        String option = options.spelled("until");
        Optional<String> start = options.value("since");
        Optional<Instant> anchor = mode == Mode.FOLLOW && start.isEmpty()
                ? Optional.of(now)
                : startTime.filter(any -> !TimeArguments.isRelative(start.orElseThrow()));
        Instant stop = TimeArguments.parseEnd(option, text, anchor, now);
        if (since.filter(stop::isBefore).isPresent()) {
            throw QueryOptions.invalid(
                    option + " " + text + " is earlier than " + options.spelled("since") + " " + start.orElseThrow());
        }
        if (!replays() && stop.isBefore(now)) {
            throw QueryOptions.invalid(option + " " + text + " is in the past; add " + options.spelled("since") + " or "
                    + options.spelled("last"));
        }
        return stop;
    }

    private static Optional<Filter> filter(QueryOptions options) {
        Optional<String> xpath = options.value("xpath");
        Optional<String> subtree = options.value("subtree");
        if (xpath.isPresent() && subtree.isPresent()) {
            throw QueryOptions.invalid(
                    "give either " + options.spelled("xpath") + " or " + options.spelled("subtree") + ", not both");
        }
        Map<String, String> prefixes = new HashMap<>();
        for (String binding : options.values("ns")) {
            String[] parts = binding.split("=", 2);
            if (xpath.isEmpty()) {
                throw QueryOptions.invalid(
                        options.spelled("ns") + " has a meaning only with " + options.spelled("xpath"));
            }
            if (parts.length < 2 || parts[0].isBlank() || parts[1].isBlank()) {
                throw options.wrongValue("ns", binding, "is not PREFIX=NAMESPACE");
            }
            prefixes.put(parts[0].strip(), parts[1].strip());
        }
        return xpath.map(expression -> Filter.xpath(expression, prefixes)).or(() -> subtree.map(Filter::subtree));
    }
}
