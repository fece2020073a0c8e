package io.tocsin.internal.filter;

/** What a filter makes of an event. */
public enum FilterResult {
    PASS,
    DROP,
    /** The filter ran out of its allowance of work, or failed, on this event. The event is not passed. */
    UNDECIDED
}
