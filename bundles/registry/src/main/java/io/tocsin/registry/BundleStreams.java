package io.tocsin.registry;

import io.tocsin.api.EventConsumer;
import io.tocsin.api.EventStreams;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.api.StreamDefinition;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The streams as one bundle uses them. Closing it ends the bundle's subscriptions and removes its streams. */
public final class BundleStreams implements EventStreams, AutoCloseable {
    private final EventRegistry registry;
    private final String receiver;
    private final Set<Registration> registered = ConcurrentHashMap.newKeySet();
    private final Set<StreamSubscription> subscribed = ConcurrentHashMap.newKeySet();
    private volatile int cleanupThreshold = 16;
    private volatile boolean closed;

    BundleStreams(EventRegistry registry, String receiver) {
        this.registry = registry;
        this.receiver = receiver;
    }

    @Override
    public List<StreamDefinition> streams() {
        return registry.catalog().all().stream()
                .map(StreamCatalog.Entry::definition)
                .toList();
    }

    @Override
    public Registration register(StreamDefinition stream) {
        Registration registration = registry.catalog().add(stream);
        registered.add(registration);
        refuseIfClosed(registration::close);
        return () -> {
            registered.remove(registration);
            registration.close();
        };
    }

    @Override
    public Subscription subscribe(SubscriptionRequest request, EventConsumer consumer) {
        StreamSubscription subscription =
                registry.subscriptions().open(UserIdentity.SYSTEM, request, receiver, consumer);
        if (subscribed.size() >= cleanupThreshold) {
            subscribed.removeIf(StreamSubscription::isEnding);
            cleanupThreshold = 2 * subscribed.size() + 16;
        }
        subscribed.add(subscription);
        refuseIfClosed(subscription::close);
        subscription.resume();
        return subscription;
    }

    private void refuseIfClosed(Runnable undo) {
        if (closed) {
            undo.run();
            throw new RefusedException(RefusedException.Reason.UNAVAILABLE, "this service has been released");
        }
    }

    /** Ends the subscriptions, and tells their consumers that Tocsin is stopping. */
    public void stop() {
        closed = true;
        subscribed.forEach(open -> open.end(Subscription.End.STOPPED, "Tocsin or its log is stopping"));
    }

    /** Waits a while for callbacks that are under way, since the bundle's code is about to go. */
    @Override
    public void close() {
        closed = true;
        subscribed.forEach(StreamSubscription::close);
        for (StreamSubscription subscription : subscribed) {
            if (!subscription.awaitFinish()) {
                break;
            }
        }
        registered.forEach(Registration::close);
    }
}
