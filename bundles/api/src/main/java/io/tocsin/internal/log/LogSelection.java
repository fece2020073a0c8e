package io.tocsin.internal.log;

import java.time.Instant;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Selects events by source and event time, which is what a log can index. A reader returns exactly the selected events.
 *
 * @param sources may be asked once per source and remembered
 * @param from the earliest event time, inclusive
 * @param to the latest event time, inclusive
 */
public record LogSelection(Predicate<String> sources, Instant from, Instant to) {
    public static final LogSelection ALL = new LogSelection(source -> true, Instant.MIN, Instant.MAX);

    /** Selects the events of one source. A log can recognise this selection and skip what cannot hold that source. */
    public static LogSelection ofSource(String name, Instant from, Instant to) {
        return new LogSelection(new SingleSource(name), from, to);
    }

    /** Returns the name of the source, if this selection was made by {@link #ofSource}. */
    public Optional<String> singleSource() {
        return sources instanceof SingleSource single ? Optional.of(single.name()) : Optional.empty();
    }

    private record SingleSource(String name) implements Predicate<String> {
        @Override
        public boolean test(String source) {
            return name.equals(source);
        }
    }

    /** Returns a selection of those of its sources that also pass a test. */
    public LogSelection narrowedTo(Predicate<String> wanted) {
        return new LogSelection(wanted.and(sources), from, to);
    }

    public boolean includes(Instant eventTime) {
        return !eventTime.isBefore(from) && !eventTime.isAfter(to);
    }
}
