package io.tocsin.internal.filter;

import java.util.function.BiConsumer;

/**
 * Tests an event against many filters, at far less cost than testing each in turn. Each filter belongs to a target,
 * such as a subscription. Only one thread may use it.
 */
public interface FilterIndex<T> {
    /** Adds a target that is not in the index yet. Targets are told apart by identity. */
    void add(T target, CompiledFilter filter);

    /** Removes a target, if it is there. */
    void remove(T target);

    boolean isEmpty();

    /** Reports each target whose filter does not drop the event, once and in any order. */
    void match(FilterInput event, BiConsumer<T, FilterResult> matches);
}
