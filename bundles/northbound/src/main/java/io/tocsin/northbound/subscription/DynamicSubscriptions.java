package io.tocsin.northbound.subscription;

import io.tocsin.api.RefusedException;
import io.tocsin.northbound.rpc.Call;
import io.tocsin.northbound.rpc.Parameters;
import io.tocsin.northbound.rpc.RpcException;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.Xml;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;

/** One session's subscriptions of RFC 8639, and the requests that manage them. */
public final class DynamicSubscriptions {
    private final Publisher publisher;
    private final Receiver receiver;
    private final Map<Long, DynamicSubscription> open = new ConcurrentSkipListMap<>();
    private final Alarm stallCheck;

    public DynamicSubscriptions(Publisher publisher, Receiver receiver) {
        this.publisher = publisher;
        this.receiver = receiver;
        stallCheck = new Alarm(receiver.mailbox(), this::checkStalls);
    }

    /** Any thread may ask. */
    public List<Long> ids() {
        return List.copyOf(open.keySet());
    }

    /** RFC 8639 section 2.4.2. */
    public void establish(Call call) throws RpcException {
        int most = publisher.settings().get().subscriptionsMax();
        if (open.size() >= most) {
            throw Reason.INSUFFICIENT_RESOURCES.refusal(
                    "this session has " + most + " subscriptions, the limit subscriptions.max");
        }
        Hints hints = new Hints(
                "establish-subscription",
                Xml.child(call.operation(), "datastore").isPresent());
        Terms terms = new TermsReader(publisher, call, hints).establish();
        Optional<Instant> revision = replayRevision(terms.target());
        DynamicSubscription subscription = subscribe(terms, hints);
        long id = subscription.id();
        open.put(id, subscription);
        subscription.hold(() -> open.remove(id));
        subscription.hold(publisher.directory().add(subscription));
        call.reply(xml -> {
            xml.start(Namespaces.SUBSCRIBED_NOTIFICATIONS, "id")
                    .text(Long.toString(id))
                    .end();
            revision.ifPresent(time -> xml.start(Namespaces.SUBSCRIBED_NOTIFICATIONS, "replay-start-time-revision")
                    .text(Rfc3339.format(time)));
        });
        subscription.start();
        if (open.size() == 1) {
            checkStalls();
        }
    }

    /** RFC 8639 section 2.4.3. */
    public void modify(Call call) throws RpcException {
        DynamicSubscription subscription = own(Parameters.unchecked(call.operation()), Reason.NO_SUCH_SUBSCRIPTION);
        Hints hints = new Hints("modify-subscription", subscription instanceof PushSubscription);
        Terms next = new TermsReader(publisher, call, hints).modify(subscription.terms());
        try {
            subscription.modify(next, hints, call);
        } catch (RefusedException e) {
            throw hints.of(receiver.redact(e, next.filterName()));
        }
    }

    /** RFC 8639 section 2.4.4. */
    public void delete(Call call) throws RpcException {
        own(call.parameters("id"), Reason.NO_SUCH_SUBSCRIPTION).close();
        call.ok();
    }

    /** RFC 8639 section 2.4.5. */
    public void kill(Call call) throws RpcException {
        call.requireAdmin();
        long id = call.parameters("id").number("id");
        if (!receiver.view().kill(id)) {
            throw Reason.NO_SUCH_SUBSCRIPTION.refusal("there is no subscription " + id);
        }
        call.ok();
    }

    /** RFC 8641 section 4.4.4. */
    public void resync(Call call) throws RpcException {
        DynamicSubscription subscription = own(call.parameters("id"), Reason.NO_SUCH_SUBSCRIPTION_RESYNC);
        if (!(subscription instanceof OnChangeSubscription onChange)) {
            throw Reason.ON_CHANGE_SYNC_UNSUPPORTED.refusal("subscription " + subscription.id() + " is not on-change");
        }
        onChange.resync(call);
    }

    public void close() {
        stallCheck.close();
        open.values().forEach(DynamicSubscription::close);
    }

    private DynamicSubscription subscribe(Terms terms, Hints hints) throws RpcException {
        try {
            if (terms.target() instanceof Terms.Events events) {
                return new StreamSubscription(publisher, receiver, terms, events);
            }
            PushSubscription push = terms.target() instanceof Terms.Periodic
                    ? new PeriodicSubscription(publisher, receiver, terms)
                    : new OnChangeSubscription(publisher, receiver, terms);
            push.open(hints);
            return push;
        } catch (RefusedException e) {
            throw hints.of(receiver.redact(e, terms.filterName()));
        }
    }

    /** Where the log begins, if a replay asks for more than that (RFC 8639 section 2.4.2.1). */
    private Optional<Instant> replayRevision(Terms.Target target) {
        if (!(target instanceof Terms.Events events) || events.replayStart().isEmpty()) {
            return Optional.empty();
        }
        return receiver.view().streams().stream()
                .filter(stream -> stream.definition().name().equals(events.stream()))
                .map(stream -> stream.logAged().orElse(stream.logCreated()))
                .filter(events.replayStart().get()::isBefore)
                .findFirst();
    }

    private DynamicSubscription own(Parameters given, Reason otherwise) throws RpcException {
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
