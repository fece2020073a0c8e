package io.tocsin.internal.filter;

import io.tocsin.api.Filter;

/** The service that gives filters their meaning. Thread-safe. */
public interface FilterEngine {
    /**
     * Checks a filter and makes it ready.
     *
     * @throws io.tocsin.api.RefusedException that quotes the filter and says what is wrong
     */
    CompiledFilter compile(Filter filter);

    /** Wraps a checked {@code <notification>} for any number of filters. It parses nothing yet. */
    FilterInput candidate(byte[] notification);

    /** An empty index. */
    <T> FilterIndex<T> newIndex();
}
