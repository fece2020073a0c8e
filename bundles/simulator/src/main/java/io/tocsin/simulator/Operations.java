package io.tocsin.simulator;

import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.rpc.Rpc;
import io.tocsin.protocol.rpc.RpcError;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.w3c.dom.Element;

/** Answers one {@code <rpc>}. */
final class Operations {
    private static final Duration CENTISECOND = Duration.ofMillis(10);

    private final Agent agent;
    private final Profile profile;
    private final NetconfSession session;
    private final Element request;
    private final XmlWriter reply;

    Operations(Agent agent, NetconfSession session, Element rpc) {
        this.agent = agent;
        this.profile = agent.profile();
        this.session = session;
        this.request = Xml.children(rpc).stream().findFirst().orElse(rpc);
        this.reply = Rpc.replyTo(rpc);
    }

    void answer() throws XmlException {
        agent.remember(new XmlWriter().element(request).toString());
        try {
            perform();
        } catch (Refusal refusal) {
            refusal.error().writeTo(reply);
        } catch (IllegalArgumentException badValue) {
            RpcError.of("application", "invalid-value", String.valueOf(badValue.getMessage()))
                    .writeTo(reply);
        }
        session.send(reply);
    }

    private void perform() throws XmlException {
        switch (request.getLocalName()) {
            case "get" -> get();
            case "close-session" -> {
                session.end();
                reply.start("ok");
            }
            case "create-subscription" -> create();
            case "establish-subscription" -> establish();
            case "delete-subscription" -> delete();
            default -> throw unsupported();
        }
    }

    private void get() throws XmlException {
        Optional<Selector> filter = filterElement();
        List<Element> nodes = new ArrayList<>(
                Xml.children(Xml.parse(Discovery.streams(profile, agent.log()).toString())));
        nodes.addAll(agent.datastore().values());
        reply.start("data");
        nodes.stream()
                .filter(node -> filter.isEmpty() || filter.get().matches(node))
                .forEach(reply::element);
    }

    private void create() {
        if (!isIn(Dialect.RFC_5277, Namespaces.NOTIFICATION)) {
            throw unsupported();
        }
        if (!session.feeds().isEmpty()) {
            throw new Refusal("operation-failed", "this session has a subscription already");
        }
        if (Xml.child(request, "startTime").isPresent() && !profile.replays()) {
            throw new Refusal("operation-failed", "replay is not supported");
        }
        StreamFeed.Terms terms = streamTerms(filterElement(), "startTime", "stopTime");
        session.feeds().add(new StreamFeed(agent, session, Dialect.RFC_5277, terms));
        reply.start("ok");
    }

    private void establish() {
        if (isIn(Dialect.IOS_XE, Namespaces.EVENT_NOTIFICATIONS)) {
            establishOnIosXe();
        } else if (!isIn(Dialect.RFC_8639, Namespaces.SUBSCRIBED_NOTIFICATIONS)) {
            throw unsupported();
        } else if (session.feeds().stream().anyMatch(feed -> feed.dialect == Dialect.RFC_5277)) {
            throw new Refusal("operation-not-supported", "this session has an RFC 5277 subscription");
        } else if (Xml.child(request, "datastore").isPresent()) {
            establishPush();
        } else {
            establishStream();
        }
    }

    private void establishStream() {
        if (Xml.child(request, "replay-start-time").isPresent() && !profile.replays()) {
            throw Refusal.because("operation-not-supported", "replay-unsupported", "replay is not supported");
        }
        StreamFeed.Terms terms = streamTerms(filter("stream-"), "replay-start-time", "stop-time");
        accept(new StreamFeed(agent, session, Dialect.RFC_8639, terms));
        Instant earliest = agent.log().aged().orElse(agent.log().created());
        if (terms.start().filter(earliest::isAfter).isPresent()) {
            reply.start(Namespaces.SUBSCRIBED_NOTIFICATIONS, "replay-start-time-revision")
                    .text(Rfc3339.format(earliest));
        }
    }

    private void establishPush() {
        Element trigger = Xml.child(request, "periodic")
                .or(() -> Xml.child(request, "on-change"))
                .orElseThrow(() -> new Refusal("missing-element", "periodic or on-change is needed"));
        PushFeed.Terms terms = pushTerms(filter("datastore-"), trigger);
        if (isTooFast(terms)) {
            XmlWriter hint = new XmlWriter()
                    .start(Namespaces.YANG_PUSH, "establish-subscription-datastore-error-info")
                    .leaf("period-hint", profile.shortestPeriod().dividedBy(CENTISECOND));
            throw new Refusal(RpcError.of("application", "invalid-value", "the period is too short")
                    .withAppTag("ietf-yang-push:period-unsupported")
                    .withInfo(hint));
        }
        accept(new PushFeed(agent, session, Dialect.RFC_8639, terms));
    }

    /** Success and refusal are both ordinary replies. */
    private void establishOnIosXe() {
        PushFeed.Terms terms = pushTerms(filter(""), request);
        boolean valid = Xml.text(request, "stream").orElse("").endsWith("yang-push")
                && terms.filter().isPresent();
        String result = !valid ? "error-no-such-option" : isTooFast(terms) ? "error-insufficient-resources" : "ok";
        reply.start(Namespaces.EVENT_NOTIFICATIONS, "subscription-result")
                .declare("notif-bis", Namespaces.EVENT_NOTIFICATIONS)
                .text("notif-bis:" + result)
                .end();
        if (result.equals("ok")) {
            accept(new PushFeed(agent, session, Dialect.IOS_XE, terms));
        }
    }

    private void accept(Feed feed) {
        session.feeds().add(feed);
        reply.start(Xml.namespace(request), feed.idLeaf())
                .text(Long.toString(feed.id))
                .end();
    }

    private void delete() {
        session.feeds().stream()
                .filter(feed -> Xml.text(request, feed.idLeaf()).equals(Optional.of(Long.toString(feed.id))))
                .findFirst()
                .orElseThrow(() -> Refusal.because("invalid-value", "no-such-subscription", "no such subscription"))
                .end();
        reply.start("ok");
    }

    private StreamFeed.Terms streamTerms(Optional<Selector> filter, String startLeaf, String stopLeaf) {
        String stream = Xml.text(request, "stream").orElse(SimulatedDevice.DEFAULT_STREAM);
        if (!profile.streams().contains(stream)) {
            throw new Refusal("invalid-value", "there is no stream " + Texts.quote(stream));
        }
        if (filter.isPresent() && profile.has(Quirk.REFUSES_FILTERS)) {
            throw new Refusal("operation-not-supported", "filters are not supported");
        }
        Optional<Instant> start = time(startLeaf);
        if (start.filter(agent.now()::isBefore).isPresent()) {
            throw Refusal.badElement(startLeaf, startLeaf + " is in the future");
        }
        return new StreamFeed.Terms(stream, filter, start, time(stopLeaf));
    }

    private static PushFeed.Terms pushTerms(Optional<Selector> filter, Element trigger) {
        Optional<String> period = Xml.text(trigger, "period");
        String interval = period.or(() -> Xml.text(trigger, "dampening-period")).orElse("0");
        return new PushFeed.Terms(
                filter,
                period.isPresent(),
                CENTISECOND.multipliedBy(Integer.toUnsignedLong(Integer.parseUnsignedInt(interval))),
                !Xml.text(trigger, "sync-on-start").orElse("true").equals("false"));
    }

    private boolean isTooFast(PushFeed.Terms terms) {
        return terms.periodic() && terms.interval().compareTo(profile.shortestPeriod()) < 0;
    }

    private Optional<Instant> time(String leaf) {
        return Xml.text(request, leaf)
                .map(text -> Rfc3339.parse(text)
                        .orElseThrow(() -> Refusal.badElement(leaf, Texts.quote(text) + " is not a time")));
    }

    /** The {@code <filter>} of RFC 6241 and RFC 5277. */
    private Optional<Selector> filterElement() {
        return Xml.child(request, "filter")
                .map(filter -> Xml.attributes(filter).stream()
                        .filter(attribute -> "select".equals(attribute.getLocalName()))
                        .findFirst()
                        .map(select -> Selector.xpath(select.getNodeValue()))
                        .orElseGet(() -> Selector.subtree(filter)));
    }

    private Optional<Selector> filter(String kind) {
        return Xml.text(request, kind + "xpath-filter")
                .map(Selector::xpath)
                .or(() -> Xml.child(request, kind + "subtree-filter").map(Selector::subtree));
    }

    private boolean isIn(Dialect dialect, String namespace) {
        return profile.speaks(dialect) && Xml.namespace(request).equals(namespace);
    }

    private Refusal unsupported() {
        return new Refusal("operation-not-supported", Texts.quote(request.getLocalName()) + " is not supported");
    }
}
