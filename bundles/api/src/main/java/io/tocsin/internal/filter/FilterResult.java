package io.tocsin.internal.filter;

/** The result of testing an event against a filter. */
public enum FilterResult {
    PASS,
    DROP,
    /** The filter exceeded its work limit or failed on this event. The event is not delivered. */
    UNDECIDED
}
