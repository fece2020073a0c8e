package io.tocsin.filter;

import io.tocsin.filter.tree.Node;
import io.tocsin.filter.tree.TreeReader;
import io.tocsin.filter.tree.Work;
import io.tocsin.internal.filter.Candidate;
import io.tocsin.protocol.xml.XmlException;
import org.jspecify.annotations.Nullable;

/** An event with the tree that all its filters share. */
final class ParsedEvent implements Candidate {
    private final byte[] notification;
    private final Limits limits;
    private boolean parsed;
    private @Nullable Node root;

    ParsedEvent(byte[] notification, Limits limits) {
        this.notification = notification;
        this.limits = limits;
    }

    /** Null if the event has too many nodes, or cannot be read. */
    @Nullable
    Node root() {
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

    /** A fresh allowance for one filter. */
    Work allowance() {
        return limits.workFor(notification.length);
    }
}
