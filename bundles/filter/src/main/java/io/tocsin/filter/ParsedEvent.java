package io.tocsin.filter;

import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.TreeReader;
import io.tocsin.filter.tree.WorkBudget;
import io.tocsin.internal.filter.FilterInput;
import io.tocsin.protocol.xml.XmlException;
import org.jspecify.annotations.Nullable;

/** An event that is about to be filtered. It is parsed on first use, and all filters share the resulting tree. */
final class ParsedEvent implements FilterInput {
    private final byte[] notification;
    private final FilterLimits limits;
    private boolean parsed;
    private @Nullable TreeNode root;

    ParsedEvent(byte[] notification, FilterLimits limits) {
        this.notification = notification;
        this.limits = limits;
    }

    /** Returns the root of the tree, or null if the event has too many nodes or cannot be read. */
    @Nullable
    TreeNode root() {
        if (!parsed) {
            parsed = true;
            try {
                root = TreeReader.event(notification, limits.nodes());
            } catch (XmlException e) {
                root = null;
            }
        }
        return root;
    }

    /** Returns a new budget for testing one filter against this event. */
    WorkBudget newBudget() {
        return limits.budgetFor(notification.length);
    }
}
