package io.tocsin.registry.scope;

import io.tocsin.internal.filter.Candidate;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.Verdict;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.log.Selection;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;

/** All that decides whether one subscription gets an event. A change makes a new one, so identity tells versions. */
public final class Selector {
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

    private final Scope stream;
    private final Access access;
    private final Optional<CompiledFilter> filter;
    private final Instant stopTime;
    private final boolean unrestricted;

    /** A {@code stopTime} of {@link Instant#MAX} is none. */
    public Selector(Scope stream, Access access, Optional<CompiledFilter> filter, Instant stopTime) {
        this.stream = stream;
        this.access = access;
        this.filter = filter;
        this.stopTime = stopTime;
        unrestricted = access.seesEverything();
    }

    public Selector within(Scope newStream, Access newAccess) {
        return new Selector(newStream, newAccess, filter, stopTime);
    }

    public Selector asking(Optional<CompiledFilter> newFilter, Instant newStopTime) {
        return new Selector(stream, access, newFilter, newStopTime);
    }

    public Scope stream() {
        return stream;
    }

    public Access access() {
        return access;
    }

    public Optional<CompiledFilter> filter() {
        return filter;
    }

    public Instant stopTime() {
        return stopTime;
    }

    /** The filter to find the subscription by in an index: its own, or else its stream's. */
    public Optional<CompiledFilter> key() {
        return filter.or(stream::filter);
    }

    /** Whether one of its filters could hold up a pass that is shared with others. */
    public boolean isCostly() {
        return Stream.concat(
                        Stream.of(filter, stream.filter()),
                        access.rules().stream().map(Access.Rule::filter))
                .flatMap(Optional::stream)
                .anyMatch(CompiledFilter::isCostly);
    }

    /** As much of the choice as the log can make from its indexes. */
    public Selection selection(Instant from) {
        return new Selection(source -> stream.sources().contains(source) && access.sees(source), from, stopTime);
    }

    public Outcome judge(LoggedEvent event, Candidate content) {
        if (!spans(event)) {
            return Outcome.OUTSIDE;
        }
        Verdict inStream = test(stream.filter(), content);
        return inStream == Verdict.DROP ? Outcome.OUTSIDE : conclude(event, content, inStream, test(filter, content));
    }

    /** Like {@link #judge}, for an event that {@link #key} is known to pass. */
    public Outcome judgePastKey(LoggedEvent event, Candidate content) {
        if (!spans(event)) {
            return Outcome.OUTSIDE;
        }
        Verdict inStream = filter.isPresent() ? test(stream.filter(), content) : Verdict.PASS;
        return inStream == Verdict.DROP ? Outcome.OUTSIDE : conclude(event, content, inStream, Verdict.PASS);
    }

    private boolean spans(LoggedEvent event) {
        return stream.spans(event) && !event.eventTime().isAfter(stopTime);
    }

    private Outcome conclude(LoggedEvent event, Candidate content, Verdict inStream, Verdict wanted) {
        if (wanted == Verdict.DROP || !(unrestricted || access.allows(event.source(), content))) {
            return Outcome.EXCLUDED;
        }
        return inStream == Verdict.PASS && wanted == Verdict.PASS ? Outcome.DELIVER : Outcome.UNDECIDED;
    }

    private static Verdict test(Optional<CompiledFilter> filter, Candidate content) {
        return filter.isPresent() ? filter.get().test(content) : Verdict.PASS;
    }
}
