package io.tocsin.registry;

import io.tocsin.api.EventPublisher;
import io.tocsin.api.Registration;
import io.tocsin.internal.access.View;
import io.tocsin.internal.access.Views;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.registry.delivery.Delivery;
import java.time.Clock;
import java.util.List;
import java.util.Set;

/** Puts the parts of the registry together, over one log and one filter engine. */
public final class Registry implements Views, AutoCloseable {
    private static final int MEMORY = 16 << 20;

    private final EventLog log;
    private final Delivery delivery;
    private final Catalog catalog;
    private final AccessRules rules;
    private final Roster roster;
    private final Subscriptions subscriptions;
    private final Publisher publisher;
    private volatile Limits limits = Limits.DEFAULT;

    public Registry(EventLog log, FilterEngine filters, Clock clock) {
        this(log, filters, clock, MEMORY);
    }

    /** {@code memory} is how many bytes of events may wait for subscribers before they are left on disk. */
    public Registry(EventLog log, FilterEngine filters, Clock clock, int memory) {
        this.log = log;
        delivery = new Delivery(log, filters, clock, memory);
        catalog = new Catalog(filters, delivery);
        rules = new AccessRules(filters);
        roster = new Roster(() -> limits);
        subscriptions = new Subscriptions(log, filters, delivery, catalog, rules, roster);
        publisher = new Publisher(log, catalog, delivery, clock, () -> limits);
    }

    public Catalog catalog() {
        return catalog;
    }

    public AccessRules rules() {
        return rules;
    }

    public EventPublisher publisher() {
        return publisher;
    }

    /** For one bundle or consumer, which listings call {@code receiver}. */
    public BundleStreams streamsFor(String receiver) {
        return new BundleStreams(this, receiver);
    }

    public void limit(Limits newLimits) {
        limits = newLimits;
    }

    @Override
    public View of(String user, Set<String> roles) {
        return new UserView(new User(user, roles), this);
    }

    @Override
    public View unrestricted() {
        return new UserView(User.SYSTEM, this);
    }

    @Override
    public Registration onChange(Runnable listener) {
        List<Registration> parts = List.of(
                catalog.onChange(stream -> listener.run()),
                rules.onChange(role -> listener.run()),
                roster.onChange(id -> listener.run()));
        return () -> parts.forEach(Registration::close);
    }

    Roster roster() {
        return roster;
    }

    Subscriptions subscriptions() {
        return subscriptions;
    }

    Delivery delivery() {
        return delivery;
    }

    LogStatus logStatus() {
        return log.status();
    }

    /** Ends every subscription, stores the durable positions and stops the threads. The log stays open. */
    @Override
    public void close() {
        roster.close();
        delivery.close();
    }
}
