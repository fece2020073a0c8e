package io.tocsin.northbound.session;

import io.tocsin.api.Registration;
import io.tocsin.api.state.StateProvider;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.internal.status.SessionStatus;
import io.tocsin.internal.text.Texts;
import io.tocsin.northbound.config.ServerSettings;
import io.tocsin.northbound.data.Datastores;
import io.tocsin.northbound.data.DeviceSection;
import io.tocsin.northbound.data.RunningDatastore;
import io.tocsin.northbound.data.StateProviderSection;
import io.tocsin.northbound.data.StreamSections;
import io.tocsin.northbound.data.YangLibrarySections;
import io.tocsin.northbound.flow.SessionTransport;
import io.tocsin.northbound.flow.SourceAttribute;
import io.tocsin.northbound.rpc.FilterXml;
import io.tocsin.northbound.schema.YangModuleRegistry;
import io.tocsin.northbound.subscription.PublisherContext;
import io.tocsin.northbound.subscription.SubscriptionsSection;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.RecentFailures;
import io.tocsin.runtime.Threads;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds what all NETCONF sessions share, and opens sessions on any transport. It is thread-safe. */
public final class NetconfServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(NetconfServer.class);
    private static final int THREADS = Math.max(4, Runtime.getRuntime().availableProcessors());
    private static final int SHUTDOWN_TIMEOUT_SECONDS = 5;
    private static final int STALL_CHECK_MILLIS = 500;

    final YangModuleRegistry modules = new YangModuleRegistry();
    final ScheduledThreadPoolExecutor threads;
    final PublisherContext publisher;
    final RunningDatastore running;
    final SessionTable table;
    final ServerEvents events;

    /** The sessions that were closed after an unexpected error. */
    final RecentFailures failures;

    /** Creates the server. The collection of devices must be thread-safe, and may change at any time. */
    @SuppressWarnings("FutureReturnValueIgnored")
    public NetconfServer(
            ServerDependencies services,
            Collection<ManagedDevice> devices,
            Supplier<ServerSettings> settings,
            ThreadFactory threadFactory) {
        threads = Threads.scheduler(THREADS, threadFactory);
        FilterXml filterXml = new FilterXml(modules);
        running = new RunningDatastore(services.namedFilters(), filterXml, services.clock());
        table = new SessionTable(services.clock().instant());
        events = new ServerEvents(services.publisher());
        SubscriptionsSection directory = new SubscriptionsSection();
        Datastores datastores = new Datastores(services.engine(), modules, running.section());
        List.of(
                        StreamSections.rfc5277(),
                        StreamSections.rfc8639(),
                        directory.section(),
                        DeviceSection.of(devices),
                        MonitoringSection.of(modules, running, table),
                        YangLibrarySections.library(modules),
                        YangLibrarySections.modulesState(modules))
                .forEach(datastores::add);
        publisher = new PublisherContext(
                services.views(),
                services.engine(),
                services.namedFilters(),
                filterXml,
                datastores,
                directory,
                new SourceAttribute(),
                services.memory(),
                settings,
                services.clock());
        failures = new RecentFailures(services.clock());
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
        return Stream.of(failures, publisher.memory().shortages())
                .flatMap(recent -> recent.describe().stream())
                .toList();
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

    /**
     * Serves another bundle's state until the result is closed. A provider whose module cannot be used is logged and
     * left out.
     */
    public Registration addProvider(StateProvider provider) {
        try {
            StateProviderSection providerSection = new StateProviderSection(provider);
            Registration module = modules.add(providerSection.module());
            Registration section = publisher.datastores().add(providerSection.section());
            events.moduleChange(providerSection.module(), true, modules.contentId());
            return () -> {
                section.close();
                module.close();
                events.moduleChange(providerSection.module(), false, modules.contentId());
            };
        } catch (RuntimeException e) {
            LOG.error(
                    "The state of {} is not served: {}", provider.getClass().getName(), Texts.printable(e.toString()));
            return () -> {};
        }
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
        Threads.stop(threads, Deadlines.after(Duration.ofSeconds(SHUTDOWN_TIMEOUT_SECONDS)));
    }
}
