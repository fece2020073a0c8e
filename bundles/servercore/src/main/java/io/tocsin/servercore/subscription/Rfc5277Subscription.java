package io.tocsin.servercore.subscription;

import io.tocsin.api.EventStreams;
import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.internal.access.NamedFilter;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.event.Notifications;
import io.tocsin.servercore.rpc.RpcCall;
import io.tocsin.servercore.rpc.RpcException;
import io.tocsin.servercore.rpc.RpcParameters;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/** Holds the subscription of RFC 5277 that a session may have. There is at most one at a time. */
public final class Rfc5277Subscription {
    private final PublisherContext publisher;
    private final ReceiverSession receiver;
    private volatile @Nullable EventForwarder forwarder;

    public Rfc5277Subscription(PublisherContext publisher, ReceiverSession receiver) {
        this.publisher = publisher;
        this.receiver = receiver;
    }

    /** Returns the subscription's id, if there is one. Any thread may call it. */
    public List<Long> ids() {
        return Stream.ofNullable(forwarder).map(EventForwarder::id).toList();
    }

    /** Performs {@code create-subscription}, with the errors of sections 2.1.1 and 6.5. */
    public void create(RpcCall call) throws RpcException {
        if (forwarder != null) {
            throw RpcException.protocol(
                    "operation-failed", "this session has a subscription already; open another session for a second");
        }
        RpcParameters given = call.parameters("stream", "filter", "named-profile", "startTime", "stopTime");
        SubscriptionRequest request =
                timed(SubscriptionRequest.of(given.text("stream").orElse(EventStreams.NETCONF)), given);
        Optional<Element> filter = given.element("filter", "named-profile");
        if (filter.isPresent()) {
            request = request.filter(filterOf(filter.get()));
        }
        try {
            open(request, call::ok);
        } catch (RefusedException e) {
            throw receiver.redact(e, given.text("named-profile"));
        }
    }

    /**
     * Subscribes, and runs {@code acknowledge} before the first notification is sent. The event streams of RESTCONF work
     * this way too (RFC 8040 section 3.8).
     *
     * @throws RefusedException if the request cannot be met
     */
    public void open(SubscriptionRequest request, Runnable acknowledge) {
        EventForwarder created =
                new EventForwarder(publisher, receiver, request, () -> marker("replayComplete"), this::ended);
        forwarder = created;
        acknowledge.run();
        created.release();
    }

    public void close() {
        Optional.ofNullable(forwarder).ifPresent(EventForwarder::close);
        forwarder = null;
    }

    private SubscriptionRequest timed(SubscriptionRequest request, RpcParameters given) throws RpcException {
        Optional<Instant> start = given.time("startTime");
        Optional<Instant> stop = given.time("stopTime");
        String startText = "startTime " + Texts.quote(given.text("startTime").orElse(""));
        String stopText = "stopTime " + Texts.quote(given.text("stopTime").orElse(""));
        if (start.isEmpty()) {
            if (stop.isPresent()) {
                throw RpcException.element("missing-element", "startTime", stopText + " needs a startTime");
            }
            return request;
        }
        Instant now = publisher.clock().instant();
        if (start.get().isAfter(now)) {
            throw RpcException.element(
                    "bad-element", "startTime", startText + " is later than the server's time, " + Rfc3339.format(now));
        }
        if (stop.isPresent() && stop.get().isBefore(start.get())) {
            throw RpcException.element("bad-element", "stopTime", stopText + " is earlier than " + startText);
        }
        return stop.map(request::until).orElse(request).since(start.get());
    }

    /** The drafts of RFC 5277 had {@code named-profile}: a copy of a stored filter, which later changes leave alone. */
    private Filter filterOf(Element parameter) throws RpcException {
        if (parameter.getLocalName().equals("filter")) {
            return publisher.filterXml().fromAttributes(parameter);
        }
        String name = RpcParameters.value(parameter);
        return publisher
                .namedFilter(NamedFilter.Kind.STREAM, name)
                .orElseThrow(
                        () -> RpcException.application("invalid-value", "there is no filter " + Texts.quote(name)));
    }

    /**
     * A failure closes the session, because RFC 5277 has no notification for it and {@code notificationComplete} would
     * say that nothing is missing.
     */
    private void ended(Subscription.End end) {
        forwarder = null;
        if (end == Subscription.End.STOPPED || end == Subscription.End.FAILED) {
            receiver.endSession().run();
        } else {
            receiver.output().announce(marker("notificationComplete"));
            receiver.onSubscriptionEnd().run();
        }
    }

    private byte[] marker(String name) {
        return Notifications.start(publisher.clock().instant())
                .start(Namespaces.NETMOD_NOTIFICATION, name)
                .toBytes();
    }
}
