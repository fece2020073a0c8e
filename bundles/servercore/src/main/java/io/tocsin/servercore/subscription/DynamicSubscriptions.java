package io.tocsin.servercore.subscription;

import io.tocsin.api.RefusedException;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.servercore.rpc.RpcCall;
import io.tocsin.servercore.rpc.RpcException;
import io.tocsin.servercore.rpc.RpcParameters;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;

/** Holds one session's subscriptions of RFC 8639, and performs the requests that manage them. */
public final class DynamicSubscriptions {
    private final PublisherContext publisher;
    private final ReceiverSession receiver;
    private final Map<Long, DynamicSubscription> open = new ConcurrentSkipListMap<>();
    private final ResettableTimer stallCheck;

    public DynamicSubscriptions(PublisherContext publisher, ReceiverSession receiver) {
        this.publisher = publisher;
        this.receiver = receiver;
        stallCheck = receiver.executor().timer(this::checkStalls);
    }

    /** Returns the ids of the subscriptions. Any thread may call it. */
    public List<Long> ids() {
        return List.copyOf(open.keySet());
    }

    /** Performs {@code establish-subscription} (RFC 8639 section 2.4.2). */
    public void establish(RpcCall call) throws RpcException {
        int max = publisher.settings().get().subscriptionsMax();
        if (open.size() >= max) {
            throw ReasonIdentity.INSUFFICIENT_RESOURCES.refusal(
                    "this session has " + max + " subscriptions, the limit subscriptions.max");
        }
        ErrorHints hints = new ErrorHints(
                "establish-subscription",
                Xml.child(call.operation(), "datastore").isPresent());
        SubscriptionTerms terms = new SubscriptionTermsParser(publisher, call, hints).establish(receiver.encoding());
        Optional<Instant> revision = replayRevision(terms.target());
        DynamicSubscription subscription = subscribe(terms, hints);
        long id = subscription.id();
        open.put(id, subscription);
        subscription.closeOnEnd(() -> open.remove(id));
        subscription.closeOnEnd(receiver.onSubscriptionEnd()::run);
        subscription.closeOnEnd(publisher.subscriptionsSection().add(subscription));
        call.reply(xml -> {
            xml.start(Namespaces.SUBSCRIBED_NOTIFICATIONS, "id")
                    .text(Long.toString(id))
                    .end();
            receiver.restconf().ifPresent(binding -> binding.writeUri(xml));
            revision.ifPresent(time -> xml.start(Namespaces.SUBSCRIBED_NOTIFICATIONS, "replay-start-time-revision")
                    .text(Rfc3339.format(time)));
        });
        if (receiver.restconf().isEmpty()) {
            subscription.start();
        }
        if (open.size() == 1) {
            checkStalls();
        }
    }

    /** Starts the subscription of a RESTCONF receiver, whose URI has been fetched. */
    public void activate() {
        open.values().forEach(DynamicSubscription::start);
    }

    /** Performs {@code modify-subscription} (RFC 8639 section 2.4.3). */
    public void modify(RpcCall call) throws RpcException {
        DynamicSubscription subscription =
                own(RpcParameters.unchecked(call.operation()), ReasonIdentity.NO_SUCH_SUBSCRIPTION);
        ErrorHints hints = new ErrorHints("modify-subscription", subscription instanceof PushSubscription);
        SubscriptionTerms next = new SubscriptionTermsParser(publisher, call, hints).modify(subscription.terms());
        try {
            subscription.modify(next, hints, call);
        } catch (RefusedException e) {
            throw hints.of(receiver.redact(e, next.filterName()));
        }
    }

    /** Performs {@code delete-subscription} (RFC 8639 section 2.4.4). */
    public void delete(RpcCall call) throws RpcException {
        own(call.parameters("id"), ReasonIdentity.NO_SUCH_SUBSCRIPTION).close();
        call.ok();
    }

    /** Performs {@code kill-subscription} (RFC 8639 section 2.4.5). */
    public static void kill(RpcCall call) throws RpcException {
        call.requireAdmin();
        long id = call.parameters("id").number("id");
        if (!call.view().kill(id)) {
            throw ReasonIdentity.NO_SUCH_SUBSCRIPTION.refusal("there is no subscription " + id);
        }
        call.ok();
    }

    /** Performs {@code resync-subscription} (RFC 8641 section 4.4.4). */
    public void resync(RpcCall call) throws RpcException {
        DynamicSubscription subscription = own(call.parameters("id"), ReasonIdentity.NO_SUCH_SUBSCRIPTION_RESYNC);
        if (!(subscription instanceof OnChangeSubscription onChange)) {
            throw ReasonIdentity.ON_CHANGE_SYNC_UNSUPPORTED.refusal(
                    "subscription " + subscription.id() + " is not on-change");
        }
        onChange.resync(call);
    }

    public void close() {
        stallCheck.cancel();
        open.values().forEach(DynamicSubscription::close);
    }

    private DynamicSubscription subscribe(SubscriptionTerms terms, ErrorHints hints) throws RpcException {
        try {
            if (terms.target() instanceof SubscriptionTerms.Events events) {
                return new DynamicStreamSubscription(publisher, receiver, terms, events);
            }
            PushSubscription push = terms.target() instanceof SubscriptionTerms.Periodic
                    ? new PeriodicSubscription(publisher, receiver, terms)
                    : new OnChangeSubscription(publisher, receiver, terms);
            try {
                push.open(hints);
            } catch (RpcException | RuntimeException | Error e) {
                push.close();
                throw e;
            }
            return push;
        } catch (RefusedException e) {
            throw hints.of(receiver.redact(e, terms.filterName()));
        }
    }

    /** Returns the time at which the log begins, if a replay asks to start earlier (RFC 8639 section 2.4.2.1). */
    private Optional<Instant> replayRevision(SubscriptionTerms.Target target) {
        if (!(target instanceof SubscriptionTerms.Events events)
                || events.replayStart().isEmpty()) {
            return Optional.empty();
        }
        return receiver.view().streams().stream()
                .filter(stream -> stream.definition().name().equals(events.stream()))
                .map(stream -> stream.logAged().orElse(stream.logCreated()))
                .filter(events.replayStart().get()::isBefore)
                .findFirst();
    }

    private DynamicSubscription own(RpcParameters given, ReasonIdentity otherwise) throws RpcException {
        long id = given.number("id");
        return Optional.ofNullable(open.get(id))
                .orElseThrow(() -> otherwise.refusal("this session has no subscription " + id));
    }

    private void checkStalls() {
        open.values().forEach(DynamicSubscription::checkStall);
        if (!open.isEmpty()) {
            stallCheck.set(publisher.settings().get().suspendAfter().dividedBy(4));
        }
    }
}
