package io.tocsin.internal.log;

import java.time.Instant;
import java.util.function.Predicate;

/**
 * What a reader wants, in the terms that a log can index. The log applies it exactly.
 *
 * @param sources may be asked once per source and remembered
 * @param from the earliest event time, inclusive
 * @param to the latest event time, inclusive
 */
public record LogSelection(Predicate<String> sources, Instant from, Instant to) {
    public static final LogSelection ALL = new LogSelection(source -> true, Instant.MIN, Instant.MAX);

    public boolean includes(Instant eventTime) {
        return !eventTime.isBefore(from) && !eventTime.isAfter(to);
    }
}
