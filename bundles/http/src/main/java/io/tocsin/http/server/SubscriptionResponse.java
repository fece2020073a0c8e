package io.tocsin.http.server;

import io.tocsin.api.Event;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.http.api.EventEncoder;
import io.tocsin.http.api.EventStreamWriter;
import io.tocsin.http.api.HttpCall;
import io.tocsin.internal.access.ManagedSubscription;
import io.tocsin.internal.access.StrictConsumer;
import java.util.concurrent.CompletableFuture;

/** Passes the events of a subscription to a client as Server-Sent Events, and ends each of the two with the other. */
final class SubscriptionResponse implements StrictConsumer {
    private record Parts(ManagedSubscription subscription, EventStreamWriter writer) {}

    private final EventEncoder encoder;

    /** The subscription starts paused, but it can be ended before the response has begun. */
    private final CompletableFuture<Parts> started = new CompletableFuture<>();

    private SubscriptionResponse(EventEncoder encoder) {
        this.encoder = encoder;
    }

    static void start(HttpCall call, SubscriptionRequest request, EventEncoder encoder) {
        SubscriptionResponse response = new SubscriptionResponse(encoder);
        String receiver = "http " + call.remoteAddress().getAddress().getHostAddress();
        ManagedSubscription subscription = call.view().access().subscribe(request, receiver, response);
        call.onClose(subscription::close);
        response.started.complete(new Parts(subscription, call.openEventStream()));
        subscription.resume();
    }

    @Override
    public void onEvent(Event event) {
        Parts parts = started.join();
        parts.writer().offer(event, encoder, parts.subscription()::deferEvent, parts.subscription()::resume);
    }

    @Override
    public void flush() {
        started.join().writer().flush();
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public void onEnd(Subscription.End end, String detail) {
        started.thenAccept(parts -> {
            if (end == Subscription.End.COMPLETE || end == Subscription.End.STREAM_REMOVED) {
                parts.writer().end();
            } else {
                parts.writer().abort(detail);
            }
        });
    }
}
