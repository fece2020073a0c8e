package io.tocsin.servercore.subscription;

import io.tocsin.api.RefusedException;
import io.tocsin.internal.access.SubscriptionProgress;
import io.tocsin.internal.access.SubscriptionRegistration;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.servercore.data.DataQuery;
import io.tocsin.servercore.data.Datastores;
import io.tocsin.servercore.data.ReadContext;
import io.tocsin.servercore.rpc.RpcException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.w3c.dom.Element;

/** Holds what the periodic and the on-change subscriptions of RFC 8641 have in common. */
abstract class PushSubscription extends DynamicSubscription {
    /** In listings, the target of a push subscription starts with this. */
    static final String TARGET = "datastore ";

    /** Any thread may run this to have {@link #sendDueUpdate} called soon. */
    final Runnable scheduleWork = signal(this::run);

    private final AtomicLong sent = new AtomicLong();
    private final ResettableTimer stop;
    private DataQuery query;
    private long id;

    PushSubscription(PublisherContext publisher, ReceiverSession receiver, SubscriptionTerms terms) {
        super(publisher, receiver, terms);
        query = queryOf(terms);
        stop = receiver.executor().timer(this::close);
        closeOnEnd(stop::cancel);
    }

    /** Refuses terms that cannot be kept with the data as it is now. */
    abstract void check(DataQuery wanted, SubscriptionTerms newTerms, ErrorHints hints) throws RpcException;

    /** Sends what is due, if anything is. */
    abstract void sendDueUpdate();

    /** Checks the terms, and takes an id. */
    final void open(ErrorHints hints) throws RpcException {
        check(query, terms(), hints);
        SubscriptionRegistration registration = receiver.view()
                .enrol(
                        TARGET + query.datastore().identity(),
                        receiver.name(),
                        () -> new SubscriptionProgress(
                                SubscriptionProgress.State.LIVE, sent.get(), 0, 0, Duration.ZERO),
                        signal(() -> terminate(ReasonIdentity.NO_SUCH_SUBSCRIPTION)));
        id = registration.id();
        closeOnEnd(registration);
        scheduleStop(terms());
    }

    @Override
    final long id() {
        return id;
    }

    @Override
    final void change(SubscriptionTerms next, ErrorHints hints, Runnable acknowledge) throws RpcException {
        DataQuery wanted = queryOf(next);
        check(wanted, next, hints);
        query = wanted;
        scheduleStop(next);
        acknowledge.run();
    }

    final DataQuery query() {
        return query;
    }

    final Datastores.Snapshot snapshot(DataQuery wanted, boolean counters) {
        return publisher
                .datastores()
                .snapshot(
                        wanted,
                        new ReadContext(
                                receiver.view(), counters, receiver.restconf().map(RestconfBinding::root)));
    }

    /** Returns a {@code push-update} notification with this data. */
    final byte[] update(Element data, boolean incomplete) {
        XmlWriter xml = notification(Namespaces.YANG_PUSH, "push-update").start("datastore-contents");
        Xml.children(data).forEach(xml::element);
        return finish(xml.end(), incomplete);
    }

    static byte[] finish(XmlWriter update, boolean incomplete) {
        return (incomplete ? update.start("incomplete-update") : update).toBytes();
    }

    final void checkSize(byte[] update, ReasonIdentity tooBig, ErrorHints hints) throws RpcException {
        int limit = publisher.settings().get().pushSize();
        if (update.length > limit) {
            throw hints.size(tooBig, update.length, limit);
        }
    }

    /** Sends an update or, as none may be dropped silently, suspends the subscription (section 3.11.1). */
    final boolean send(byte[] update, ReasonIdentity tooBig) {
        if (update.length > publisher.settings().get().pushSize()) {
            suspend(tooBig);
            return false;
        }
        resume();
        receiver.output().announce(update);
        sent.incrementAndGet();
        return true;
    }

    private void run() {
        if (!receiver.view().isAdmitted()) {
            terminate(ReasonIdentity.UNCHANGING_SELECTION);
            return;
        }
        try {
            sendDueUpdate();
        } catch (RefusedException tooMuchWork) {
            suspend(ReasonIdentity.INSUFFICIENT_RESOURCES);
        }
    }

    private DataQuery queryOf(SubscriptionTerms wanted) {
        return publisher.datastores().query(((SubscriptionTerms.Push) wanted.target()).datastore(), wanted.filter());
    }

    private void scheduleStop(SubscriptionTerms wanted) {
        wanted.stopTime()
                .ifPresent(time -> stop.set(Duration.between(publisher.clock().instant(), time)));
    }
}
