package io.tocsin.southbound.device;

import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.southbound.run.Threads;
import io.tocsin.southbound.ssh.Edge;
import java.time.Clock;
import java.util.concurrent.atomic.AtomicLong;

/**
 * What all devices have in common.
 *
 * @param backlog the bytes that they have appended and that the log has not yet written
 */
record Shared(
        EventLog log,
        FilterEngine filters,
        Threads threads,
        Edge edge,
        Clock clock,
        AtomicLong backlog,
        MessageRoom room) {}
