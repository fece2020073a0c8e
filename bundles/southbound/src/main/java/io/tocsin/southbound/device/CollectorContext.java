package io.tocsin.southbound.device;

import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.southbound.run.CollectorThreads;
import io.tocsin.southbound.ssh.SshClientRuntime;
import java.time.Clock;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The services and limits that all devices share.
 *
 * @param backlog the bytes that they have appended and that the log has not yet written
 */
record CollectorContext(
        EventLog log,
        FilterEngine filters,
        CollectorThreads threads,
        SshClientRuntime sshRuntime,
        Clock clock,
        AtomicLong backlog,
        MessageMemoryBudget messageBudget,
        LoginThrottle logins,
        DeviceRequestRouter requests) {}
