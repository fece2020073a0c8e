package io.tocsin.registry.delivery;

import io.tocsin.internal.filter.FilterInput;
import io.tocsin.internal.filter.FilterResult;
import io.tocsin.internal.log.LoggedEvent;

/** Something that wants to hear of some events at the head of the log. Only the dispatcher's thread calls it. */
interface EventRoute {
    /** Hears of an event that the route's filter did not drop. Its source is not checked for a route with a glob. */
    void matched(DispatchPage dispatchPage, LoggedEvent event, FilterInput content, FilterResult verdict);
}
