package io.tocsin.query;

import io.tocsin.config.ConfigProblems;
import io.tocsin.internal.log.EventLog;
import io.tocsin.registry.EventRegistry;

/** Binds the parts of a node, as Declarative Services does. */
public final class NodeParts {
    private NodeParts() {}

    public static void bind(NodeServices node, ConfigProblems problems) {
        node.problems = problems;
    }

    /** A registry of null is one that has stopped. */
    public static void bind(NodeServices node, EventLog log, EventRegistry registry) {
        node.log = log;
        node.views = registry;
        node.publisher = registry == null ? null : registry.publisher();
    }
}
