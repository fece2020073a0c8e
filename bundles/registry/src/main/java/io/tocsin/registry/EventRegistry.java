package io.tocsin.registry;

import io.tocsin.api.EventPublisher;
import io.tocsin.api.Registration;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.registry.delivery.DeliveryEngine;
import java.time.Clock;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Puts the parts of the registry together, over one log and one filter engine. */
public final class EventRegistry implements AccessViews, AutoCloseable {
    private static final int DEFAULT_MEMORY_BYTES = 16 << 20;

    private final EventLog log;
    private final FilterEngine filters;
    private final DeliveryEngine delivery;
    private final StreamCatalog catalog;
    private final AccessRules rules;
    private final SubscriptionTable table;
    private final SubscriptionManager subscriptions;
    private final LogPublisher publisher;
    private volatile RegistryLimits limits = RegistryLimits.DEFAULT;

    public EventRegistry(EventLog log, FilterEngine filters, Clock clock) {
        this(log, filters, clock, DEFAULT_MEMORY_BYTES);
    }

    /** {@code memory} is how many bytes of events may wait for subscribers before they are left on disk. */
    public EventRegistry(EventLog log, FilterEngine filters, Clock clock, int memory) {
        this.log = log;
        this.filters = filters;
        delivery = new DeliveryEngine(log, filters, clock, memory);
        catalog = new StreamCatalog(filters, delivery);
        rules = new AccessRules(filters);
        table = new SubscriptionTable(() -> limits);
        subscriptions = new SubscriptionManager(log, filters, delivery, catalog, rules, table);
        publisher = new LogPublisher(log, catalog, delivery, clock, () -> limits);
    }

    public StreamCatalog catalog() {
        return catalog;
    }

    public AccessRules rules() {
        return rules;
    }

    public EventPublisher publisher() {
        return publisher;
    }

    /**
     * Returns the streams for one bundle or consumer. Listings show its subscriptions under the name {@code receiver}.
     */
    public BundleStreams streamsFor(String receiver) {
        return new BundleStreams(this, receiver);
    }

    /** Returns what is wrong with delivery and the streams now, or went wrong lately. */
    public List<String> problems() {
        return Stream.concat(delivery.problems().stream(), catalog.problems().stream())
                .toList();
    }

    public void limit(RegistryLimits newLimits) {
        limits = newLimits;
    }

    @Override
    public AccessView of(String user, Set<String> roles) {
        return new UserView(new UserIdentity(user, roles), this);
    }

    @Override
    public AccessView unrestricted() {
        return new UserView(UserIdentity.SYSTEM, this);
    }

    @Override
    public Registration onChange(Runnable listener) {
        List<Registration> parts = List.of(
                catalog.onChange(stream -> listener.run()),
                rules.onChange(role -> listener.run()),
                table.onChange(id -> listener.run()));
        return () -> parts.forEach(Registration::close);
    }

    SubscriptionTable subscriptionTable() {
        return table;
    }

    SubscriptionManager subscriptions() {
        return subscriptions;
    }

    FilterEngine filters() {
        return filters;
    }

    DeliveryEngine delivery() {
        return delivery;
    }

    LogStatus logStatus() {
        return log.status();
    }

    /** Ends every subscription, stores the durable positions and stops the threads. The log stays open. */
    @Override
    public void close() {
        table.close();
        delivery.close();
    }
}
