package io.tocsin.servercore.subscription;

import io.tocsin.api.Event;
import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.internal.access.ManagedSubscription;
import io.tocsin.internal.access.StrictConsumer;
import io.tocsin.internal.access.SubscriptionProgress;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterResult;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.protocol.Namespaces;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/** Passes the events of one of the registry's subscriptions to a session, for either kind of request. */
final class EventForwarder implements StrictConsumer {
    private final PublisherContext publisher;
    private final ReceiverSession receiver;
    private final Supplier<byte[]> replayComplete;
    private final Consumer<Subscription.End> onEnd;
    private final ManagedSubscription subscription;

    /** After a change of filter, one event that the old filter chose can still be on its way here. */
    private @Nullable CompiledFilter recheck;

    private boolean closed;

    /**
     * Subscribes. Nothing is sent before {@link #release}.
     *
     * @param replayComplete makes the notification that follows a replay
     * @param onEnd called on the session's executor, unless this was closed first
     * @throws RefusedException if the request cannot be met
     */
    EventForwarder(
            PublisherContext publisher,
            ReceiverSession receiver,
            SubscriptionRequest request,
            Supplier<byte[]> replayComplete,
            Consumer<Subscription.End> onEnd) {
        this.publisher = publisher;
        this.receiver = receiver;
        this.replayComplete = replayComplete;
        this.onEnd = onEnd;
        subscription = receiver.view().subscribe(request, receiver.name(), this);
    }

    long id() {
        return subscription.id();
    }

    void release() {
        receiver.output().release(subscription);
    }

    /** Holds back its events if they have been waiting for the client for too long. */
    boolean holdIfStalled(Runnable onRoom) {
        SubscriptionProgress progress = subscription.progress();
        boolean waiting = progress.state() != SubscriptionProgress.State.LIVE
                || !progress.lag().isZero();
        return waiting
                && receiver.output()
                        .holdIfStalled(subscription, publisher.settings().get().suspendAfter(), onRoom);
    }

    /**
     * Changes the terms, and runs {@code acknowledge} between the last event under the old and the first under the new.
     *
     * @throws RefusedException with nothing changed
     */
    synchronized void modify(Optional<Filter> filter, Optional<Instant> stopTime, Runnable acknowledge) {
        subscription.modify(filter, stopTime);
        recheck = filter.map(publisher.engine()::compile).orElse(null);
        acknowledge.run();
    }

    /** Ends the subscription. Nothing is sent once this has returned. */
    synchronized void close() {
        closed = true;
        receiver.output().hold(subscription);
        subscription.close();
    }

    @Override
    public synchronized void onEvent(Event event) {
        LoggedEvent logged = (LoggedEvent) event;
        byte[] xml = logged.entry().xml();
        if (!closed && passesRecheck(event, xml)) {
            boolean named = publisher.settings().get().sourceAttribute();
            receiver.output()
                    .event(subscription, logged, publisher.sourceAttribute().of(event.source(), xml, named));
        }
    }

    private boolean passesRecheck(Event event, byte[] xml) {
        CompiledFilter filter = recheck;
        if (filter == null) {
            return true;
        }
        recheck = null;
        // The registry's notice of a gap passes any filter.
        return event.type().equals(new QName(Namespaces.TOCSIN, "events-missed"))
                || filter.test(publisher.engine().candidate(xml)) == FilterResult.PASS;
    }

    @Override
    public void flush() {
        receiver.output().flush();
    }

    @Override
    public synchronized void onReplayComplete() {
        if (!closed) {
            receiver.output().announce(replayComplete.get());
        }
    }

    @Override
    public void onEnd(Subscription.End end, String detail) {
        receiver.executor().execute(() -> {
            if (!closed) {
                close();
                onEnd.accept(end);
            }
        });
    }
}
