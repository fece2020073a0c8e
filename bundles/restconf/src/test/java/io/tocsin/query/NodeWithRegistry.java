package io.tocsin.query;

import io.tocsin.internal.access.AccessViews;
import java.nio.file.Path;
import java.time.Clock;

/** Binds the one part of a node that RESTCONF needs, as Declarative Services does. */
public final class NodeWithRegistry {
    private NodeWithRegistry() {}

    public static NodeServices create(Path etc, Clock clock, AccessViews registry) {
        NodeServices node = new NodeServices(etc, clock);
        node.views = registry;
        return node;
    }
}
