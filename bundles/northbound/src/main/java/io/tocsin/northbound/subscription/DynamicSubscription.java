package io.tocsin.northbound.subscription;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.northbound.rpc.RpcCall;
import io.tocsin.northbound.rpc.RpcException;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.event.Notifications;
import io.tocsin.protocol.xml.XmlWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** The state machine of RFC 8639 section 2.4.1, for streams and datastores alike. */
abstract class DynamicSubscription {
    final PublisherContext publisher;
    final ReceiverSession receiver;

    private final List<Registration> resources = new ArrayList<>();
    private final Runnable checkNamedFilter;
    private volatile SubscriptionTerms terms;
    private volatile boolean suspended;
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

    /** Suspends it if its receiver has stopped reading. Called every now and then. */
    void checkStall() {}

    /** Follows the reply to {@code establish-subscription}. */
    final void start() {
        closeOnEnd(publisher.namedFilters().onChange(() -> {
            if (terms.filterName().isPresent()) {
                checkNamedFilter.run();
            }
        }));
        checkNamedFilter.run();
        startSending();
    }

    /** {@code modify-subscription}, which also ends a suspension (section 2.4.3). */
    final void modify(SubscriptionTerms next, ErrorHints hints, RpcCall call) throws RpcException {
        change(next, hints, call::ok);
        terms = next;
        suspended = false;
        modifiedWhileSuspended = false;
        startSending();
        followNamedFilter();
    }

    /** Section 2.7.2. A client that does not read is told of the latest change when it does, not of each. */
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
                    announce("subscription-modified", next::writeTo);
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

    final void suspend(ReasonIdentity reason) {
        if (!suspended) {
            suspended = true;
            announce("subscription-suspended", reason::writeTo);
        }
    }

    final void resume() {
        if (modifiedWhileSuspended) {
            announce("subscription-modified", terms::writeTo);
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

    /** Ends it without a word. Nothing is sent for it afterwards. */
    final void close() {
        closed = true;
        resources.forEach(Registration::close);
        resources.clear();
    }

    /** Keeps something until the subscription ends. */
    final void closeOnEnd(Registration resource) {
        resources.add(resource);
    }

    /** What any thread may call to have a task run in the session's mailbox, unless the subscription has ended. */
    final Runnable signal(Runnable task) {
        return receiver.executor().signal(() -> {
            if (!closed) {
                task.run();
            }
        });
    }

    /** An open notification about this subscription. */
    final XmlWriter notification(String namespace, String name) {
        return Notifications.start(publisher.clock().instant())
                .start(namespace, name)
                .leaf("id", id());
    }

    private void announce(String state, Consumer<XmlWriter> content) {
        XmlWriter xml = notification(Namespaces.SUBSCRIBED_NOTIFICATIONS, state);
        content.accept(xml);
        receiver.output().announce(xml.toBytes());
    }
}
