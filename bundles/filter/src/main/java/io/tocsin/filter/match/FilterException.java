package io.tocsin.filter.match;

import io.tocsin.internal.filter.UndeclaredPrefixException;

/**
 * Reports a mistake in a filter. The message is a clause that can follow a quotation of the filter. The exception is
 * unchecked so that it can pass through Jaxen.
 */
public final class FilterException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public FilterException(String problem) {
        super(problem);
    }

    public FilterException(UndeclaredPrefixException cause) {
        super(cause.getMessage(), cause);
    }
}
