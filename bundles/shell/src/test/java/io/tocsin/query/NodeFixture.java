package io.tocsin.query;

import io.tocsin.api.EventPublisher;
import io.tocsin.config.ConfigProblems;
import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.access.NamedFilters;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.internal.status.NetconfSessions;
import io.tocsin.internal.status.ProblemSource;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Starts and stops the parts of a node, as Declarative Services does. Null stops a part. */
public record NodeFixture(NodeServices node, List<ManagedDevice> devices) {
    public NodeFixture(Path etc, Clock clock) {
        this(new NodeServices(etc, clock), new CopyOnWriteArrayList<>());
        node.devices = this::devices;
    }

    public void setLog(EventLog log) {
        node.log = log;
    }

    public void setViews(AccessViews views) {
        node.views = views;
    }

    public void setPublisher(EventPublisher publisher) {
        node.publisher = publisher;
    }

    public void setFilters(NamedFilters filters) {
        node.filters = filters;
    }

    public void setSessions(NetconfSessions sessions) {
        node.sessions = sessions;
    }

    public void setProblems(ConfigProblems problems) {
        node.problems = problems;
    }

    public ConfigProblems problems() {
        return node.problems;
    }

    public List<ProblemSource> problemSources() {
        return node.problemSources;
    }

    public void expectStart() {
        node.expectStart();
    }
}
