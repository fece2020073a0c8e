package io.tocsin.internal.filter;

import io.tocsin.api.Filter;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.w3c.dom.Element;

/** A filter that has been validated and is ready to run. It is immutable and thread-safe. */
public interface CompiledFilter {
    /** Returns the filter that it was compiled from. */
    Filter definition();

    FilterResult test(FilterInput event);

    /**
     * Returns the value of an XPath expression for an event, as the function {@code string()} gives it. It is empty for a
     * subtree filter, and wherever {@link #test} would be undecided.
     */
    Optional<String> stringValue(FilterInput event);

    /**
     * Returns whether its cost may grow much faster than the size of the event, as with a search inside a search. Such
     * a filter is kept out of the pass that all subscribers share, so that it slows only its own subscriber.
     */
    default boolean isCostly() {
        return false;
    }

    /**
     * Selects data as RFC 6241 sections 6 and 8.9 say.
     *
     * @param data a container whose children are the top-level data nodes; it is not changed
     * @param keys the local names of an element's key leaves, which stay with a list entry that is selected in part;
     *     empty for an element that is no list entry
     * @return a copy of the container, in a document of its own, with only what is selected
     * @throws io.tocsin.api.RefusedException if an XPath result is no node set, or the work allowed is used up
     */
    Element select(Element data, Function<Element, List<String>> keys);
}
