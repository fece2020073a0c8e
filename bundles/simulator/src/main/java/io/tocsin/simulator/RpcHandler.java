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
final class RpcHandler {
    private static final Duration CENTISECOND = Duration.ofMillis(10);

    private final DeviceAgent agent;
    private final DeviceProfile profile;
    private final AgentSession session;
    private final Element request;
    private final XmlWriter reply;

    RpcHandler(DeviceAgent agent, AgentSession session, Element rpc) {
        this.agent = agent;
        this.profile = agent.profile();
        this.session = session;
        this.request = Xml.children(rpc).stream().findFirst().orElse(rpc);
        this.reply = Rpc.replyTo(rpc);
    }

    void answer() throws XmlException {
        agent.recordRequest(new XmlWriter().element(request).toString());
        try {
            dispatch();
        } catch (RpcRefusal refusal) {
            refusal.error().writeTo(reply);
        } catch (IllegalArgumentException e) {
            RpcError.of("application", "invalid-value", String.valueOf(e.getMessage()))
                    .writeTo(reply);
        }
        session.send(reply);
    }

    private void dispatch() throws XmlException {
        switch (request.getLocalName()) {
            case "get" -> get();
            case "get-schema" -> getSchema();
            case "close-session" -> {
                session.end();
                reply.start("ok");
            }
            case "create-subscription" -> createSubscription();
            case "establish-subscription" -> establishSubscription();
            case "delete-subscription" -> deleteSubscription();
            default -> throw unsupported();
        }
    }

    private void get() throws XmlException {
        Optional<DeviceFilter> filter = filterElement();
        List<Element> nodes = new ArrayList<>(Xml.children(
                Xml.parse(DeviceCapabilities.streams(profile, agent.log()).toString())));
        if (!profile.modules().isEmpty()) {
            nodes.add(Xml.parse(DeviceModule.schemaList(profile.modules()).toString()));
        }
        nodes.addAll(agent.datastore().values());
        reply.start("data");
        nodes.stream()
                .filter(node -> filter.isEmpty() || filter.get().matches(node))
                .forEach(reply::element);
    }

    private void getSchema() {
        if (profile.modules().isEmpty()) {
            throw unsupported();
        }
        String name = Xml.text(request, "identifier").orElse("");
        DeviceModule module = profile.modules().stream()
                .filter(each -> each.name().equals(name)
                        && Xml.text(request, "version").orElse(each.revision()).equals(each.revision()))
                .findFirst()
                .orElseThrow(() -> new RpcRefusal("invalid-value", "there is no schema " + Texts.quote(name)));
        reply.start(DeviceModule.MONITORING, "data").text(module.text());
    }

    private void createSubscription() {
        if (!isRequestInDialect(DeviceDialect.RFC_5277, Namespaces.NOTIFICATION)) {
            throw unsupported();
        }
        if (!session.subscriptions().isEmpty()) {
            throw new RpcRefusal("operation-failed", "this session has a subscription already");
        }
        if (asksForUnsupportedReplay("startTime")) {
            throw new RpcRefusal("operation-failed", "replay is not supported");
        }
        DeviceStreamSubscription.Terms terms = streamTerms(filterElement(), "startTime", "stopTime");
        session.subscriptions().add(new DeviceStreamSubscription(agent, session, DeviceDialect.RFC_5277, terms));
        reply.start("ok");
    }

    private void establishSubscription() {
        if (isRequestInDialect(DeviceDialect.IOS_XE, Namespaces.EVENT_NOTIFICATIONS)) {
            establishOnIosXe();
        } else if (!isRequestInDialect(DeviceDialect.RFC_8639, Namespaces.SUBSCRIBED_NOTIFICATIONS)) {
            throw unsupported();
        } else if (session.subscriptions().stream()
                .anyMatch(subscription -> subscription.dialect == DeviceDialect.RFC_5277)) {
            throw new RpcRefusal("operation-not-supported", "this session has an RFC 5277 subscription");
        } else if (Xml.child(request, "datastore").isPresent()) {
            establishPush();
        } else {
            establishStream();
        }
    }

    private void establishStream() {
        if (asksForUnsupportedReplay("replay-start-time")) {
            throw RpcRefusal.withIdentity("operation-not-supported", "replay-unsupported", "replay is not supported");
        }
        DeviceStreamSubscription.Terms terms = streamTerms(filter("stream-"), "replay-start-time", "stop-time");
        accept(new DeviceStreamSubscription(agent, session, DeviceDialect.RFC_8639, terms));
        if (terms.start().isPresent() && !profile.ignoresStartTime()) {
            agent.log()
                    .agedTime()
                    .or(() -> agent.log().creationTime(terms.stream()))
                    .filter(terms.start().get()::isBefore)
                    .ifPresent(
                            earliest -> reply.start(Namespaces.SUBSCRIBED_NOTIFICATIONS, "replay-start-time-revision")
                                    .text(Rfc3339.format(earliest)));
        }
    }

    private boolean asksForUnsupportedReplay(String startLeaf) {
        return Xml.child(request, startLeaf).isPresent()
                && !profile.replays(requestedStream())
                && !profile.ignoresStartTime();
    }

    private String requestedStream() {
        return Xml.text(request, "stream").orElse(SimulatedDevice.DEFAULT_STREAM);
    }

    private void establishPush() {
        Element trigger = Xml.child(request, "periodic")
                .or(() -> Xml.child(request, "on-change"))
                .orElseThrow(() -> new RpcRefusal("missing-element", "periodic or on-change is needed"));
        DevicePushSubscription.Terms terms = pushTerms(filter("datastore-"), trigger);
        if (isTooFast(terms)) {
            XmlWriter hint = new XmlWriter()
                    .start(Namespaces.YANG_PUSH, "establish-subscription-datastore-error-info")
                    .leaf("period-hint", profile.shortestPeriod().dividedBy(CENTISECOND));
            throw new RpcRefusal(RpcError.of("application", "invalid-value", "the period is too short")
                    .withAppTag("ietf-yang-push:period-unsupported")
                    .withInfo(hint));
        }
        accept(new DevicePushSubscription(agent, session, DeviceDialect.RFC_8639, terms));
    }

    /** IOS-XE reports both success and refusal in an ordinary reply, never in an {@code <rpc-error>}. */
    private void establishOnIosXe() {
        DevicePushSubscription.Terms terms = pushTerms(filter(""), request);
        boolean valid = Xml.text(request, "stream").orElse("").endsWith("yang-push")
                && terms.filter().isPresent();
        String result = !valid ? "error-no-such-option" : isTooFast(terms) ? "error-insufficient-resources" : "ok";
        reply.start(Namespaces.EVENT_NOTIFICATIONS, "subscription-result")
                .declare("notif-bis", Namespaces.EVENT_NOTIFICATIONS)
                .text("notif-bis:" + result)
                .end();
        if (result.equals("ok")) {
            accept(new DevicePushSubscription(agent, session, DeviceDialect.IOS_XE, terms));
        }
    }

    private void accept(DeviceSubscription subscription) {
        session.subscriptions().add(subscription);
        reply.start(Xml.namespace(request), subscription.idLeaf())
                .text(Long.toString(subscription.id))
                .end();
    }

    private void deleteSubscription() {
        session.subscriptions().stream()
                .filter(subscription ->
                        Xml.text(request, subscription.idLeaf()).equals(Optional.of(Long.toString(subscription.id))))
                .findFirst()
                .orElseThrow(
                        () -> RpcRefusal.withIdentity("invalid-value", "no-such-subscription", "no such subscription"))
                .end();
        reply.start("ok");
    }

    private DeviceStreamSubscription.Terms streamTerms(
            Optional<DeviceFilter> filter, String startLeaf, String stopLeaf) {
        String stream = requestedStream();
        if (!profile.streams().contains(stream) && !agent.log().moduleStreams().contains(stream)) {
            throw new RpcRefusal("invalid-value", "there is no stream " + Texts.quote(stream));
        }
        if (filter.isPresent() && profile.has(Quirk.REFUSES_FILTERS)) {
            throw new RpcRefusal("operation-not-supported", "filters are not supported");
        }
        Optional<Instant> start = time(startLeaf);
        if (start.filter(agent.now()::isBefore).isPresent() && !profile.ignoresStartTime()) {
            throw RpcRefusal.badElement(startLeaf, startLeaf + " is in the future");
        }
        return new DeviceStreamSubscription.Terms(stream, filter, start, time(stopLeaf));
    }

    private static DevicePushSubscription.Terms pushTerms(Optional<DeviceFilter> filter, Element trigger) {
        Optional<String> period = Xml.text(trigger, "period");
        String interval = period.or(() -> Xml.text(trigger, "dampening-period")).orElse("0");
        return new DevicePushSubscription.Terms(
                filter,
                period.isPresent(),
                CENTISECOND.multipliedBy(Integer.toUnsignedLong(Integer.parseUnsignedInt(interval))),
                !Xml.text(trigger, "sync-on-start").orElse("true").equals("false"));
    }

    private boolean isTooFast(DevicePushSubscription.Terms terms) {
        return terms.periodic() && terms.interval().compareTo(profile.shortestPeriod()) < 0;
    }

    private Optional<Instant> time(String leaf) {
        return Xml.text(request, leaf)
                .map(text -> Rfc3339.parse(text)
                        .orElseThrow(() -> RpcRefusal.badElement(leaf, Texts.quote(text) + " is not a time")));
    }

    /** Reads the {@code <filter>} element of RFC 6241 and RFC 5277. */
    private Optional<DeviceFilter> filterElement() {
        return Xml.child(request, "filter")
                .map(filter -> Xml.attributes(filter).stream()
                        .filter(attribute -> "select".equals(attribute.getLocalName()))
                        .findFirst()
                        .map(select -> DeviceFilter.xpath(select.getNodeValue()))
                        .orElseGet(() -> DeviceFilter.subtree(filter)));
    }

    private Optional<DeviceFilter> filter(String leafPrefix) {
        return Xml.text(request, leafPrefix + "xpath-filter")
                .map(DeviceFilter::xpath)
                .or(() -> Xml.child(request, leafPrefix + "subtree-filter").map(DeviceFilter::subtree));
    }

    private boolean isRequestInDialect(DeviceDialect dialect, String namespace) {
        return profile.speaks(dialect) && Xml.namespace(request).equals(namespace);
    }

    private RpcRefusal unsupported() {
        return new RpcRefusal("operation-not-supported", Texts.quote(request.getLocalName()) + " is not supported");
    }
}
