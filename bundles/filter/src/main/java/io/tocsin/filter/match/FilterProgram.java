package io.tocsin.filter.match;

import io.tocsin.filter.tree.NodeSelection;
import io.tocsin.filter.tree.WorkBudget;

/** What a filter of either language compiles to. Immutable. */
public interface FilterProgram {
    /** What holds of the root of an event that passes. */
    NodeCondition condition();

    /** Whether the work can grow faster than the event. */
    boolean isSuperlinear();

    /** Picks the data that the filter selects. */
    void select(NodeSelection data, WorkBudget work);
}
