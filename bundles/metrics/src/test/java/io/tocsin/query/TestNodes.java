package io.tocsin.query;

import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.log.EventLog;
import java.nio.file.Path;
import java.time.Clock;

/** Puts a node together, as Declarative Services does. */
public final class TestNodes {
    private TestNodes() {}

    public static NodeServices running(Path etc, EventLog log, AccessViews registry) {
        NodeServices node = new NodeServices(etc, Clock.systemUTC());
        node.log = log;
        node.views = registry;
        return node;
    }

    public static void stopStore(NodeServices node) {
        node.log = null;
        node.views = null;
    }
}
