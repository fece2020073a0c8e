package io.tocsin.alarms;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a running node. */
abstract class NodeTestBase {
    TestNode node;

    @BeforeEach
    void startNode(@TempDir Path directory) throws IOException {
        node = new TestNode(directory).start();
    }

    @AfterEach
    void stopNode() {
        node.close();
    }

    void raise(String resource, String severity) {
        node.send("r1", TestNode.alarm(resource, severity));
    }

    void card(String name, String state) {
        node.send("r1", "<card xmlns='urn:test'><name>" + name + "</name><state>" + state + "</state></card>");
    }

    void cardRule(String severity) {
        node.rule(
                "card",
                "namespace.t",
                "urn:test",
                "xpath",
                "/t:card",
                "resource",
                "/t:card/t:name",
                "severity",
                severity,
                "cleared",
                "/t:card/t:state = 'up'");
    }
}
