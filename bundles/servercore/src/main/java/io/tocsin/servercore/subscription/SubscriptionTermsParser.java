package io.tocsin.servercore.subscription;

import io.tocsin.api.Filter;
import io.tocsin.internal.access.NamedFilter;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.servercore.data.Datastores;
import io.tocsin.servercore.rpc.FilterElementNames;
import io.tocsin.servercore.rpc.RpcCall;
import io.tocsin.servercore.rpc.RpcException;
import io.tocsin.servercore.rpc.RpcParameters;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.w3c.dom.Element;

/** Reads and checks the parameters of one {@code establish-subscription} or {@code modify-subscription}. */
final class SubscriptionTermsParser {
    private static final List<String> CHANGE_TYPES = List.of("create", "delete", "insert", "move", "replace");

    private final PublisherContext publisher;
    private final RpcCall call;
    private final ErrorHints hints;

    SubscriptionTermsParser(PublisherContext publisher, RpcCall call, ErrorHints hints) {
        this.publisher = publisher;
        this.call = call;
        this.hints = hints;
    }

    /** Returns the terms of a new subscription, whose receiver has the given encoding. */
    SubscriptionTerms establish(String encoding) throws RpcException {
        RpcParameters given = hints.datastore()
                ? parameters("datastore", "periodic", "on-change", "dscp", "encoding")
                : parameters("stream", "replay-start-time", "dscp", "encoding");
        checkTransport(given, encoding);
        SubscriptionTerms.Target target = hints.datastore() ? newPush(given) : newEvents(given);
        return complete(new SubscriptionTerms(target, Optional.empty(), Optional.empty(), Optional.empty()), given);
    }

    /** Returns the terms after a modification. Whatever the request leaves out stays as it was. */
    SubscriptionTerms modify(SubscriptionTerms old) throws RpcException {
        if (!(old.target() instanceof SubscriptionTerms.Push push)) {
            RpcParameters given = parameters("id", "stream");
            // The module has no stream here, but clients that fill in the same form as for establishing repeat it.
            String stream = ((SubscriptionTerms.Events) old.target()).stream();
            if (!given.text("stream").orElse(stream).equals(stream)) {
                throw invalid(given, "stream", "is not the subscription's, and that cannot be changed");
            }
            return complete(old, given);
        }
        RpcParameters given =
                parameters("id", "datastore", push instanceof SubscriptionTerms.Periodic ? "periodic" : "on-change");
        Optional<Element> named = given.element("datastore");
        Datastores.Name datastore = named.isPresent() ? datastore(named.get()) : push.datastore();
        Optional<Element> trigger = given.element("periodic", "on-change");
        SubscriptionTerms.Target target;
        if (push instanceof SubscriptionTerms.Periodic was) {
            target = trigger.isPresent()
                    ? periodic(datastore, trigger.get(), was.anchor())
                    : new SubscriptionTerms.Periodic(datastore, was.period(), was.anchor());
        } else {
            SubscriptionTerms.OnChange was = (SubscriptionTerms.OnChange) push;
            Duration dampening = trigger.isPresent()
                    ? dampening(RpcParameters.of(trigger.get(), List.of("dampening-period")), was.dampening())
                    : was.dampening();
            target = new SubscriptionTerms.OnChange(datastore, dampening, was.syncOnStart(), was.excluded());
        }
        return complete(new SubscriptionTerms(target, old.filterName(), old.filter(), old.stopTime()), given);
    }

    private FilterElementNames filterNames() {
        return FilterElementNames.of(hints.datastore() ? NamedFilter.Kind.SELECTION : NamedFilter.Kind.STREAM);
    }

    private RpcParameters parameters(String... own) throws RpcException {
        FilterElementNames names = filterNames();
        Stream<String> common = Stream.of(names.reference(), names.subtree(), names.xpath(), "stop-time");
        return call.parameters(Stream.concat(Stream.of(own), common).toArray(String[]::new));
    }

    private SubscriptionTerms complete(SubscriptionTerms base, RpcParameters given) throws RpcException {
        Optional<Instant> newStop = stopTime(base.target(), given);
        Optional<Instant> stop = newStop.or(base::stopTime);
        FilterElementNames names = filterNames();
        Optional<Element> filter = given.element(names.reference(), names.subtree(), names.xpath());
        if (filter.isEmpty()) {
            return new SubscriptionTerms(base.target(), base.filterName(), base.filter(), stop);
        }
        if (!filter.get().getLocalName().equals(names.reference())) {
            return new SubscriptionTerms(base.target(), Optional.empty(), Optional.of(inline(filter.get())), stop);
        }
        String name = RpcParameters.value(filter.get());
        Filter named = publisher
                .namedFilter(base.filterKind(), name)
                .orElseThrow(() -> hints.filter("there is no " + names.entry() + " " + Texts.quote(name)));
        return new SubscriptionTerms(base.target(), Optional.of(name), Optional.of(named), stop);
    }

    private Filter inline(Element leaf) throws RpcException {
        try {
            return publisher.filterXml().fromLeaf(leaf);
        } catch (RpcException e) {
            throw hints.filter(e.error().message());
        }
    }

    /**
     * Reads the stop time. It must be after the start of the replay or, without a replay, in the future (RFC 8639
     * section 2.4.2.1).
     */
    private Optional<Instant> stopTime(SubscriptionTerms.Target target, RpcParameters given) throws RpcException {
        Optional<Instant> stop = given.time("stop-time");
        Optional<Instant> start =
                target instanceof SubscriptionTerms.Events events ? events.replayStart() : Optional.empty();
        Instant earliest = start.orElseGet(publisher.clock()::instant);
        if (stop.isPresent() && !stop.get().isAfter(earliest)) {
            String bound = start.isPresent() ? "replay-start-time " : "the server's time, ";
            throw invalid(given, "stop-time", "is not later than " + bound + Rfc3339.format(earliest));
        }
        return stop;
    }

    private static void checkTransport(RpcParameters given, String offered) throws RpcException {
        if (given.element("dscp").isPresent() && given.number("dscp") != 0) {
            throw ReasonIdentity.DSCP_UNAVAILABLE.refusal(
                    "dscp " + given.number("dscp") + " cannot be had: the connection's packets are not marked");
        }
        Optional<Element> encoding = given.element("encoding");
        if (encoding.isPresent()
                && !RpcParameters.isIdentity(encoding.get(), Namespaces.SUBSCRIBED_NOTIFICATIONS, offered)) {
            throw ReasonIdentity.ENCODING_UNSUPPORTED.refusal(
                    "encoding " + Texts.quote(RpcParameters.value(encoding.get())) + " is not " + offered);
        }
    }

    private SubscriptionTerms.Events newEvents(RpcParameters given) throws RpcException {
        String stream = RpcParameters.value(given.required("stream", "datastore"));
        Optional<Instant> start = given.time("replay-start-time");
        Instant now = publisher.clock().instant();
        if (start.isPresent() && start.get().isAfter(now)) {
            throw invalid(given, "replay-start-time", "is later than the server's time, " + Rfc3339.format(now));
        }
        return new SubscriptionTerms.Events(stream, start);
    }

    private SubscriptionTerms.Push newPush(RpcParameters given) throws RpcException {
        Datastores.Name datastore = datastore(given.required("datastore"));
        Element trigger = given.required("periodic", "on-change");
        if (trigger.getLocalName().equals("periodic")) {
            return periodic(datastore, trigger, Optional.empty());
        }
        RpcParameters onChange =
                RpcParameters.of(trigger, List.of("dampening-period", "sync-on-start", "excluded-change"));
        List<String> excluded = onChange.all("excluded-change").stream()
                .map(RpcParameters::value)
                .distinct()
                .toList();
        for (String change : excluded) {
            if (!CHANGE_TYPES.contains(change)) {
                throw ReasonIdentity.CANT_EXCLUDE.refusal(
                        "excluded-change " + Texts.quote(change) + " is not one of " + String.join(", ", CHANGE_TYPES));
            }
        }
        boolean sync = onChange.choice("sync-on-start", "true", "false").equals("true");
        return new SubscriptionTerms.OnChange(datastore, dampening(onChange, Duration.ZERO), sync, excluded);
    }

    private SubscriptionTerms.Periodic periodic(Datastores.Name datastore, Element trigger, Optional<Instant> anchor)
            throws RpcException {
        RpcParameters given = RpcParameters.of(trigger, List.of("period", "anchor-time"));
        long period = given.number("period");
        long shortest =
                publisher.settings().get().pushPeriodMin().minusNanos(1).dividedBy(SubscriptionTerms.CENTISECOND) + 1;
        if (period < shortest) {
            throw hints.period(period, shortest);
        }
        return new SubscriptionTerms.Periodic(
                datastore,
                SubscriptionTerms.CENTISECOND.multipliedBy(period),
                given.time("anchor-time").or(() -> anchor));
    }

    private static Duration dampening(RpcParameters onChange, Duration otherwise) throws RpcException {
        return onChange.element("dampening-period").isPresent()
                ? SubscriptionTerms.CENTISECOND.multipliedBy(onChange.number("dampening-period"))
                : otherwise;
    }

    private static Datastores.Name datastore(Element leaf) throws RpcException {
        return Stream.of(Datastores.Name.values())
                .filter(name -> RpcParameters.isIdentity(leaf, Namespaces.DATASTORES, name.identity()))
                .findFirst()
                .orElseThrow(() -> ReasonIdentity.DATASTORE_NOT_SUBSCRIBABLE.refusal("datastore "
                        + Texts.quote(RpcParameters.value(leaf)) + " is neither running nor operational of "
                        + Namespaces.DATASTORES));
    }

    private static RpcException invalid(RpcParameters given, String name, String why) throws RpcException {
        return RpcException.application(
                "invalid-value", name + " " + Texts.quote(given.text(name).orElse("")) + " " + why);
    }
}
