package io.tocsin.restconf.subscription;

import io.tocsin.http.api.HttpCall;
import io.tocsin.http.api.HttpUser;
import io.tocsin.internal.text.Texts;
import io.tocsin.restconf.message.Encoding;
import io.tocsin.restconf.message.RestconfException;
import io.tocsin.restconf.message.RestconfRequest;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.servercore.rpc.RpcCall;
import io.tocsin.servercore.rpc.RpcException;
import io.tocsin.servercore.subscription.DynamicSubscriptions;
import io.tocsin.servercore.subscription.ReasonIdentity;
import io.tocsin.servercore.subscription.RestconfBinding;
import java.util.List;
import java.util.Optional;

/**
 * Serves one dynamic subscription (RFC 8650). It belongs to the user who established it, and waits for {@code fetch.timeout}
 * for the GET of its URI. Meanwhile its events wait in the log.
 */
final class SubscriptionReceiver extends RestconfReceiver {
    /** The last segment of its URI, which cannot be guessed (RFC 8650 section 9). */
    final String token;

    final HttpUser owner;

    private final DynamicSubscriptions subscriptions;
    private final ResettableTimer expiry;

    SubscriptionReceiver(ReceiverTable table, RestconfRequest request, Encoding encoding, String token) {
        super(
                table,
                request,
                encoding,
                Optional.of(new RestconfBinding(
                        request.rootUrl(), request.rootUrl() + "/subscriptions/" + token, encoding == Encoding.JSON)));
        this.token = token;
        owner = request.call().user();
        subscriptions = new DynamicSubscriptions(table.publisher, session);
        expiry = executor.timer(this::expire);
    }

    void establish(RpcCall rpc) throws RpcException {
        subscriptions.establish(rpc);
        expiry.set(table.publisher.settings().get().fetchTimeout());
    }

    void modify(RpcCall rpc, HttpUser user) throws RpcException {
        requireSameRoles(user);
        if (output.isBacklogged()) {
            throw ReasonIdentity.INSUFFICIENT_RESOURCES.refusal(
                    "the notifications of earlier modifications have not been read from the subscription's URI");
        }
        subscriptions.modify(rpc);
    }

    void resync(RpcCall rpc, HttpUser user) throws RpcException {
        requireSameRoles(user);
        subscriptions.resync(rpc);
    }

    void delete(RpcCall rpc) throws RpcException {
        subscriptions.delete(rpc);
    }

    /** Answers the GET of its URI, and starts to send. A {@code HEAD} gets the same headers, and starts nothing. */
    void fetch(RestconfRequest request) {
        HttpCall call = request.call();
        if (ids().isEmpty()) {
            throw request.notFound();
        }
        requireSameRoles(call.user());
        if (output.isAttached()) {
            throw new RestconfException(409, "in-use", "another request is reading this subscription");
        }
        if (call.method().equals("HEAD")) {
            call.openEventStream().end();
            return;
        }
        expiry.cancel();
        attach(call);
        subscriptions.activate();
    }

    @Override
    List<Long> ids() {
        return subscriptions.ids();
    }

    @Override
    void unsubscribe() {
        expiry.cancel();
        subscriptions.close();
    }

    /** The subscription sees what the roles of its first request allow, so it must not serve a user who has lost one. */
    private void requireSameRoles(HttpUser user) {
        if (!user.roles().containsAll(owner.roles())) {
            throw new RestconfException(
                    403,
                    "access-denied",
                    Texts.quote(user.name())
                            + " has lost a role since this subscription was established; establish a new one");
        }
    }

    private void expire() {
        table.expired.incrementAndGet();
        end();
    }
}
