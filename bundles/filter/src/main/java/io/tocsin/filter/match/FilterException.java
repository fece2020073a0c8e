package io.tocsin.filter.match;

/** What is wrong with a filter, as a clause that can follow its quotation. Unchecked, to get through Jaxen. */
public final class FilterException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public FilterException(String what) {
        super(what);
    }
}
