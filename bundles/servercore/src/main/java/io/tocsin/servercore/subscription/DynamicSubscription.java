package io.tocsin.servercore.subscription;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.event.Notifications;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.rpc.RpcCall;
import io.tocsin.servercore.rpc.RpcException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Implements the state machine of RFC 8639 section 2.4.1, for subscriptions to streams and to datastores alike. It runs
 * on the session's executor.
 */
abstract class DynamicSubscription {
    final PublisherContext publisher;
    final ReceiverSession receiver;

    private final List<Registration> resources = new ArrayList<>();
    private final Runnable checkNamedFilter;
    private volatile SubscriptionTerms terms;
    private volatile boolean suspended;
    private volatile boolean started;
    private boolean modifiedWhileSuspended;
    private boolean closed;

    DynamicSubscription(PublisherContext publisher, ReceiverSession receiver, SubscriptionTerms terms) {
        this.publisher = publisher;
        this.receiver = receiver;
        this.terms = terms;
        checkNamedFilter = receiver.executor().signal(this::followNamedFilter);
    }

    abstract long id();

    /**
     * Takes on new terms, and runs {@code acknowledge} before it sends anything under them. If it throws, nothing has
     * changed.
     */
    abstract void change(SubscriptionTerms next, ErrorHints hints, Runnable acknowledge) throws RpcException;

    /** Starts to send, or goes on after a change. */
    abstract void startSending();

    /** Suspends the subscription if its receiver has stopped reading. It is called at intervals. */
    void checkStall() {}

    /**
     * Starts the subscription. It is called after the reply to {@code establish-subscription} has been sent or, in RESTCONF,
     * when the subscription's URI is fetched.
     */
    final void start() {
        started = true;
        closeOnEnd(publisher.namedFilters().onChange(() -> {
            if (terms.filterName().isPresent()) {
                checkNamedFilter.run();
            }
        }));
        checkNamedFilter.run();
        startSending();
    }

    /** Performs {@code modify-subscription}, which also ends a suspension (section 2.4.3). */
    final void modify(SubscriptionTerms next, ErrorHints hints, RpcCall call) throws RpcException {
        change(next, hints, () -> {
            if (receiver.restconf().isPresent()) {
                // The reply travels apart from the notifications, so it cannot mark the change (RFC 8650 section 3.4).
                announceModified(next);
            }
            call.ok();
        });
        terms = next;
        suspended = false;
        modifiedWhileSuspended = false;
        if (started) {
            startSending();
            followNamedFilter();
        }
    }

    /**
     * Takes on a change of the named filter (section 2.7.2). A client that is not reading is later told of the latest
     * change only.
     */
    private void followNamedFilter() {
        if (closed || terms.filterName().isEmpty() || !receiver.output().hasRoom(checkNamedFilter)) {
            return;
        }
        Optional<Filter> latest =
                publisher.namedFilter(terms.filterKind(), terms.filterName().get());
        if (latest.isEmpty()) {
            terminate(ReasonIdentity.FILTER_UNAVAILABLE);
        } else if (!latest.equals(terms.filter())) {
            follow(terms.with(latest.get()));
        }
    }

    private void follow(SubscriptionTerms next) {
        try {
            change(next, new ErrorHints("modify-subscription", next.target() instanceof SubscriptionTerms.Push), () -> {
                terms = next;
                modifiedWhileSuspended = suspended;
                if (!suspended) {
                    announceModified(next);
                }
            });
        } catch (RpcException | RefusedException unusable) {
            terminate(ReasonIdentity.FILTER_UNAVAILABLE);
        }
    }

    final SubscriptionTerms terms() {
        return terms;
    }

    final boolean isSuspended() {
        return suspended;
    }

    /** Returns whether it is sending. One of RESTCONF is not until its URI is fetched (RFC 8650 section 3). */
    final boolean isActive() {
        return !suspended && (started || receiver.restconf().isEmpty());
    }

    final void suspend(ReasonIdentity reason) {
        if (!suspended) {
            suspended = true;
            announce("subscription-suspended", reason::writeTo);
        }
    }

    final void resume() {
        if (modifiedWhileSuspended) {
            announceModified(terms);
        } else if (suspended) {
            announce("subscription-resumed", xml -> {});
        }
        suspended = false;
        modifiedWhileSuspended = false;
    }

    final void terminate(ReasonIdentity reason) {
        close();
        announce("subscription-terminated", reason::writeTo);
    }

    /** Ends the subscription without a notification. Nothing is sent for it afterwards. */
    final void close() {
        closed = true;
        resources.forEach(Registration::close);
        resources.clear();
    }

    /** Registers a resource that is closed when the subscription ends. */
    final void closeOnEnd(Registration resource) {
        resources.add(resource);
    }

    /**
     * Returns a trigger that any thread may run. It runs the task on the session's executor, unless the subscription
     * has ended.
     */
    final Runnable signal(Runnable task) {
        return receiver.executor().signal(() -> {
            if (!closed) {
                task.run();
            }
        });
    }

    /** Starts a notification about this subscription, and leaves it open for further content. */
    final XmlWriter notification(String namespace, String name) {
        return Notifications.start(publisher.clock().instant())
                .start(namespace, name)
                .leaf("id", id());
    }

    private void announceModified(SubscriptionTerms current) {
        announce("subscription-modified", xml -> {
            current.writeTo(xml, Optional.of(receiver.encoding()));
            receiver.restconf().ifPresent(binding -> binding.writeUri(xml));
        });
    }

    private void announce(String state, Consumer<XmlWriter> content) {
        XmlWriter xml = notification(Namespaces.SUBSCRIBED_NOTIFICATIONS, state);
        content.accept(xml);
        receiver.output().announce(xml.toBytes());
    }
}
