package io.tocsin.servercore.subscription;

import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.protocol.Namespaces;

/** A dynamic subscription to an event stream. Its events wait in the log while it is suspended, so none is lost. */
final class DynamicStreamSubscription extends DynamicSubscription {
    private final EventForwarder forwarder;
    private final Runnable onRoom = signal(() -> {
        resume();
        startSending();
    });

    DynamicStreamSubscription(
            PublisherContext publisher,
            ReceiverSession receiver,
            SubscriptionTerms terms,
            SubscriptionTerms.Events target) {
        super(publisher, receiver, terms);
        SubscriptionRequest request = SubscriptionRequest.of(target.stream());
        request = terms.filter().map(request::filter).orElse(request);
        request = target.replayStart().map(request::since).orElse(request);
        request = terms.stopTime().map(request::until).orElse(request);
        forwarder = new EventForwarder(
                publisher,
                receiver,
                request,
                () -> notification(Namespaces.SUBSCRIBED_NOTIFICATIONS, "replay-completed")
                        .toBytes(),
                this::ended);
        closeOnEnd(forwarder::close);
    }

    @Override
    long id() {
        return forwarder.id();
    }

    @Override
    void change(SubscriptionTerms next, ErrorHints hints, Runnable acknowledge) {
        forwarder.modify(next.filter(), next.stopTime(), acknowledge);
    }

    @Override
    void startSending() {
        forwarder.release();
    }

    @Override
    void checkStall() {
        if (!isSuspended() && forwarder.holdIfStalled(onRoom)) {
            suspend(ReasonIdentity.UNSUPPORTABLE_VOLUME);
        }
    }

    /**
     * Tells the client why the subscription ended. Reaching the stop time is not announced (RFC 8639 section 2.7.3).
     */
    private void ended(Subscription.End end) {
        switch (end) {
            case COMPLETE -> close();
            case KILLED -> terminate(ReasonIdentity.NO_SUCH_SUBSCRIPTION);
            default -> terminate(ReasonIdentity.STREAM_UNAVAILABLE);
        }
    }
}
