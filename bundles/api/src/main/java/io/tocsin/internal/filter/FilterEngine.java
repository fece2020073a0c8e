package io.tocsin.internal.filter;

import io.tocsin.api.Filter;

/** The service that compiles and runs filters. It is thread-safe. */
public interface FilterEngine {
    /**
     * Validates and compiles a filter.
     *
     * @throws io.tocsin.api.RefusedException that quotes the filter and says what is wrong
     */
    CompiledFilter compile(Filter filter);

    /** Wraps a validated {@code <notification>}, so that any number of filters can test it. Nothing is parsed yet. */
    FilterInput candidate(byte[] notification);

    /** Creates an empty index. */
    <T> FilterIndex<T> newIndex();
}
