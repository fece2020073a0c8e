package io.tocsin.filter.match;

import io.tocsin.filter.tree.NodeSelection;
import io.tocsin.filter.tree.WorkBudget;

/** The immutable result of compiling an XPath or subtree filter. */
public interface FilterProgram {
    /** Returns the condition that the root of an event must meet for the event to pass. */
    NodeCondition condition();

    /** Returns whether the work of testing an event can grow faster than the size of the event. */
    boolean isSuperlinear();

    /** Adds the nodes that the filter selects to the selection. */
    void select(NodeSelection data, WorkBudget budget);
}
