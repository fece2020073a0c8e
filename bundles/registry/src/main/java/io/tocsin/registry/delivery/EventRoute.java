package io.tocsin.registry.delivery;

import io.tocsin.internal.filter.FilterInput;
import io.tocsin.internal.filter.FilterResult;
import io.tocsin.internal.log.LoggedEvent;

/** Receives some of the events at the head of the log. Only the dispatcher's thread calls it. */
interface EventRoute {
    /**
     * Takes an event that the route's filter did not drop. If the route's sources are a glob, the event's source has
     * not been checked yet.
     */
    void matched(DispatchPage dispatchPage, LoggedEvent event, FilterInput content, FilterResult verdict);
}
