package io.tocsin.internal.filter;

import java.util.function.BiConsumer;

/** Many filters, tested against an event at far less than the sum of their costs. For one thread. */
public interface FilterIndex<T> {
    /** Adds a target that is not in the index yet. Targets are told apart by identity. */
    void add(T target, CompiledFilter filter);

    /** Removes a target, if it is there. */
    void remove(T target);

    boolean isEmpty();

    /** Reports, once each and in any order, the targets whose filter does not drop the event. */
    void match(FilterInput event, BiConsumer<T, FilterResult> matches);
}
