package io.tocsin.northbound.session;

import io.tocsin.api.Registration;
import io.tocsin.internal.status.SessionStatus;
import io.tocsin.northbound.flow.SessionTransport;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.RecentFailures;
import io.tocsin.runtime.Threads;
import io.tocsin.servercore.ServerCore;
import io.tocsin.servercore.data.RunningDatastore;
import io.tocsin.servercore.schema.YangModuleRegistry;
import io.tocsin.servercore.subscription.PublisherContext;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds what all NETCONF sessions share, and opens sessions on any transport. It is thread-safe. */
public final class NetconfServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(NetconfServer.class);
    private static final int THREADS = Math.max(4, Runtime.getRuntime().availableProcessors());
    private static final int SHUTDOWN_TIMEOUT_SECONDS = 5;
    private static final int STALL_CHECK_MILLIS = 500;

    final YangModuleRegistry modules;
    final ScheduledThreadPoolExecutor threads;
    final PublisherContext publisher;
    final RunningDatastore running;
    final SessionTable table;
    final SessionEvents events;

    /** The sessions that were closed after an unexpected error. */
    final RecentFailures failures;

    private final Registration monitoring;

    /** Creates the server, whose {@code /netconf-state} is in the core's datastore until it is closed. */
    @SuppressWarnings("FutureReturnValueIgnored")
    public NetconfServer(ServerCore core, ThreadFactory threadFactory) {
        threads = Threads.scheduler(THREADS, threadFactory);
        modules = core.modules();
        publisher = core.publisher();
        running = core.running();
        table = new SessionTable(publisher.clock().instant());
        events = new SessionEvents(core.events());
        failures = new RecentFailures(publisher.clock());
        monitoring = core.datastores().add(MonitoringSection.of(modules, running, table));
        threads.scheduleWithFixedDelay(
                this::endStalledSessions, STALL_CHECK_MILLIS, STALL_CHECK_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Clients that do not read may keep large messages in memory only for as long as nobody else needs that memory. */
    private void endStalledSessions() {
        try {
            if (publisher.memory().largeMessages().hasWaiters()) {
                Duration timeout = publisher.settings().get().suspendAfter();
                table.all().forEach(session -> session.endIfStalledOnLargeMessage(timeout));
            }
        } catch (RuntimeException | Error e) {
            // A periodic task that throws would never run again.
            LOG.error("The check for stalled NETCONF clients failed, and will be repeated", e);
        }
    }

    /** Returns what went wrong lately, as sentences for an operator. */
    public List<String> problems() {
        return failures.describe().stream().toList();
    }

    /**
     * Creates a session, which the caller must then start. The result is empty if {@code sessions.max} has been
     * reached.
     */
    public Optional<ServerSession> open(ClientIdentity client, SessionTransport transport) {
        return table.add(
                publisher.settings().get().sessionsMax(), id -> new ServerSession(id, client, transport, this));
    }

    /** Returns the open sessions in the order of their ids. */
    public List<SessionStatus> sessions() {
        return table.all().stream().map(ServerSession::status).toList();
    }

    /** Closes a session. Returns false if there is none with that id. */
    public boolean kill(long session) {
        return table.kill(session, Optional.empty());
    }

    /** Ends every session, and waits until they have let go of their subscriptions. */
    public void endSessions() {
        List<ServerSession> sessions = table.all();
        sessions.forEach(session -> session.end(SessionTermination.OTHER));
        CompletableFuture.allOf(
                        sessions.stream().map(session -> session.cleanedUp).toArray(CompletableFuture<?>[]::new))
                .completeOnTimeout(null, SHUTDOWN_TIMEOUT_SECONDS, TimeUnit.SECONDS)
                .join();
    }

    @Override
    public void close() {
        endSessions();
        monitoring.close();
        Threads.stop(threads, Deadlines.after(Duration.ofSeconds(SHUTDOWN_TIMEOUT_SECONDS)));
    }
}
