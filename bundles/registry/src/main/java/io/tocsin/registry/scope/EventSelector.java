package io.tocsin.registry.scope;

import io.tocsin.internal.alarm.AlarmEntries;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterInput;
import io.tocsin.internal.filter.FilterResult;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LoggedEvent;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Decides whether one subscription gets an event, from its stream, access rules, filter and stop time. It is immutable
 * and replaced at each change, so comparing references shows whether anything has changed.
 */
public final class EventSelector {
    /** What becomes of an event. */
    public enum Outcome {
        DELIVER,
        /** It is not in the stream, or later than the stop time. */
        OUTSIDE,
        /** It is in the stream, and the subscription's filter or an access rule holds it back. */
        EXCLUDED,
        /** The user may see it, and a filter could not decide. */
        UNDECIDED
    }

    private final StreamScope stream;
    private final UserAccess access;
    private final Optional<CompiledFilter> filter;
    private final Instant stopTime;
    private final boolean unrestricted;

    /** A {@code stopTime} of {@link Instant#MAX} means that there is no stop time. */
    public EventSelector(StreamScope stream, UserAccess access, Optional<CompiledFilter> filter, Instant stopTime) {
        this.stream = stream;
        this.access = access;
        this.filter = filter;
        this.stopTime = stopTime;
        unrestricted = access.seesEverything();
    }

    public EventSelector withScope(StreamScope newStream, UserAccess newAccess) {
        return new EventSelector(newStream, newAccess, filter, stopTime);
    }

    public EventSelector withFilter(Optional<CompiledFilter> newFilter, Instant newStopTime) {
        return new EventSelector(stream, access, newFilter, newStopTime);
    }

    public StreamScope stream() {
        return stream;
    }

    public UserAccess access() {
        return access;
    }

    public Optional<CompiledFilter> filter() {
        return filter;
    }

    public Instant stopTime() {
        return stopTime;
    }

    /** Returns the filter under which the index finds the subscription: its own, or else its stream's. */
    public Optional<CompiledFilter> key() {
        return filter.or(stream::filter);
    }

    /** Returns whether one of its filters could delay the dispatcher, which all subscriptions share. */
    public boolean isCostly() {
        return Stream.concat(
                        Stream.of(filter, stream.filter()),
                        access.rules().stream().map(UserAccess.Rule::filter))
                .flatMap(Optional::stream)
                .anyMatch(CompiledFilter::isCostly);
    }

    /** Returns the part of the decision that the log can make from its indexes, without reading events. */
    public LogSelection selection(Instant from, Predicate<String> wantedSources) {
        if (stream.content() == StreamScope.Content.ALARM_CHANGES) {
            // The log has all changes under one source, so it cannot tell the wanted ones from the others.
            return LogSelection.ofSource(AlarmEntries.CHANGES_SOURCE, from, stopTime);
        }
        return new LogSelection(
                        source -> stream.sources().contains(source)
                                && access.sees(source)
                                && !source.equals(AlarmEntries.CHANGES_SOURCE),
                        from,
                        stopTime)
                .narrowedTo(wantedSources);
    }

    public Outcome evaluate(LoggedEvent event, FilterInput content) {
        if (!covers(event)) {
            return Outcome.OUTSIDE;
        }
        FilterResult inStream = test(stream.filter(), content);
        return inStream == FilterResult.DROP
                ? Outcome.OUTSIDE
                : outcome(event, content, inStream, test(filter, content));
    }

    /** Like {@link #evaluate}, for an event that {@link #key} is known to pass. */
    public Outcome evaluateAfterIndex(LoggedEvent event, FilterInput content) {
        if (!covers(event)) {
            return Outcome.OUTSIDE;
        }
        FilterResult inStream = filter.isPresent() ? test(stream.filter(), content) : FilterResult.PASS;
        return inStream == FilterResult.DROP ? Outcome.OUTSIDE : outcome(event, content, inStream, FilterResult.PASS);
    }

    private boolean covers(LoggedEvent event) {
        return stream.covers(event) && !event.eventTime().isAfter(stopTime);
    }

    private Outcome outcome(LoggedEvent event, FilterInput content, FilterResult inStream, FilterResult wanted) {
        if (wanted == FilterResult.DROP || !(unrestricted || isAllowed(event, content))) {
            return Outcome.EXCLUDED;
        }
        return inStream == FilterResult.PASS && wanted == FilterResult.PASS ? Outcome.DELIVER : Outcome.UNDECIDED;
    }

    private boolean isAllowed(LoggedEvent event, FilterInput content) {
        return event instanceof AlarmChangeEvent change
                ? change.isVisibleTo(access)
                : access.allows(event.source(), content);
    }

    private static FilterResult test(Optional<CompiledFilter> filter, FilterInput content) {
        return filter.isPresent() ? filter.get().test(content) : FilterResult.PASS;
    }
}
