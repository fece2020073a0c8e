package io.tocsin.restconf.subscription;

import io.tocsin.api.SubscriptionRequest;
import io.tocsin.http.api.HttpCall;
import io.tocsin.restconf.message.Encoding;
import io.tocsin.restconf.message.RestconfRequest;
import io.tocsin.servercore.subscription.Rfc5277Subscription;
import java.util.List;
import java.util.Optional;

/** Serves one GET of an event stream (RFC 8040 section 6), which is a subscription of RFC 5277. */
final class StreamReceiver extends RestconfReceiver {
    private final Rfc5277Subscription subscription;

    StreamReceiver(ReceiverTable table, RestconfRequest request, Encoding encoding) {
        super(table, request, encoding, Optional.empty());
        subscription = new Rfc5277Subscription(table.publisher, session);
    }

    /** Subscribes, and only then sends the headers. */
    void open(HttpCall call, SubscriptionRequest request) {
        run(call, () -> subscription.open(request, () -> attach(call)), () -> {});
    }

    @Override
    List<Long> ids() {
        return subscription.ids();
    }

    @Override
    void unsubscribe() {
        subscription.close();
    }
}
