package io.tocsin.filter.match;

import io.tocsin.filter.tree.Selection;
import io.tocsin.filter.tree.Work;

/** What a filter of either language compiles to. Immutable. */
public interface Program {
    /** What holds of the root of an event that passes. */
    Condition condition();

    /** Whether the work can grow faster than the event. */
    boolean isSuperlinear();

    /** Picks the data that the filter selects. */
    void select(Selection data, Work work);
}
