package io.tocsin.simulator;

import io.tocsin.protocol.event.Notifications;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.namespace.QName;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.w3c.dom.Element;

/** A running device, and the levers to make things happen to it. Thread-safe; no method waits for a client. */
public final class SimulatedDevice implements AutoCloseable {
    /** The stream that events go to unless another is named. */
    public static final String DEFAULT_STREAM = "NETCONF";

    private static final Instant YEAR_2000 = Instant.parse("2000-01-01T00:00:00Z");
    private static final Pattern FIRST_NAMESPACE = Pattern.compile("xmlns(?::[^=]+)?=[\"']([^\"']*)");

    private final DeviceAgent agent;
    private final DeviceNetwork link;
    private final DeviceProfile.Access access;
    private final Consumer<SimulatedDevice> closed;

    SimulatedDevice(DeviceAgent agent, DeviceNetwork link, Consumer<SimulatedDevice> closed) {
        this.agent = agent;
        this.link = link;
        this.access = agent.profile().access();
        this.closed = closed;
    }

    public String host() {
        return DeviceNetwork.LOOPBACK.getHostAddress();
    }

    public int port() {
        return link.port();
    }

    public String username() {
        return access.username();
    }

    public String password() {
        return access.password();
    }

    /** In OpenSSH's {@code SHA256:} form. */
    public String hostKeyFingerprint() {
        return KeyUtils.getFingerPrint(access.hostKey().getPublic());
    }

    /** The keys of an {@code io.tocsin.device-NAME.cfg} that reaches this device, in a map that is the caller's. */
    public Map<String, String> configuration() {
        Map<String, String> keys = new LinkedHashMap<>();
        keys.put("host", host());
        keys.put("port", Integer.toString(port()));
        keys.put("username", username());
        if (access.login() != LoginMethod.PUBLIC_KEY) {
            keys.put("password", password());
        }
        keys.put("host.key", hostKeyFingerprint());
        return keys;
    }

    /** Logs an event of this moment and sends it to the subscribers. Gives the whole notification. */
    public String emit(String content) {
        return emitOn(DEFAULT_STREAM, content);
    }

    /** The same, with another event time. */
    public String emit(String content, Instant eventTime) {
        return agent.get(() -> log(DEFAULT_STREAM, content, eventTime));
    }

    /** The same, on another stream. */
    public String emitOn(String stream, String content) {
        return agent.get(() -> log(stream, content, agent.now()));
    }

    /** Logs and sends any bytes as one message. */
    public void emitRaw(byte[] message) {
        byte[] copy = message.clone();
        agent.run(() -> agent.emit(new DeviceEvent(DEFAULT_STREAM, "", agent.now(), () -> copy, true)));
    }

    /** Writes bytes to every session, without framing and without logging them. */
    public void sendUnframed(byte[] bytes) {
        byte[] copy = bytes.clone();
        agent.run(() -> List.copyOf(agent.sessions()).forEach(session -> session.sendUnframed(copy)));
    }

    /** Emits the next {@link AlarmGenerator} now, whether anybody listens or not. They are numbered from 1. */
    public void emitAlarms(int count) {
        agent.run(() -> agent.emitAlarms(count));
    }

    /**
     * Emits {@link AlarmGenerator} as fast as the subscribers take them, and none while there is no subscriber. The result
     * completes when the last has been emitted.
     */
    public CompletableFuture<Void> flood(long count) {
        return agent.get(() -> agent.flood(count));
    }

    /** The number of the latest alarm. */
    public long alarmsEmitted() {
        return agent.get(agent::alarms);
    }

    /** Puts a top-level node into the datastore, in place of any with the same name. */
    public void setState(String xml) {
        try {
            Element node = Xml.parse(xml);
            change(Xml.name(node), name -> agent.datastore().put(name, node));
        } catch (XmlException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    /** Takes a top-level node out of the datastore. */
    public void removeState(String namespace, String name) {
        change(new QName(namespace, name), agent.datastore()::remove);
    }

    /** Suspends the dynamic subscriptions, which miss what is emitted until they are resumed. */
    public void suspendSubscriptions() {
        eachFeed(DeviceSubscription::suspend);
    }

    public void resumeSubscriptions() {
        eachFeed(DeviceSubscription::resume);
    }

    /** Ends every subscription and says so. The sessions stay. */
    public void terminateSubscriptions() {
        eachFeed(DeviceSubscription::terminate);
    }

    /** Drops every connection, and turns new ones away until {@link #restore}. The device goes on logging. */
    public void cut() {
        link.become(DeviceNetwork.State.CUT);
    }

    /** Pulls the cable: connections stay open, but nothing is heard or said until {@link #restore} drops them. */
    public void silence() {
        link.become(DeviceNetwork.State.SILENT);
    }

    public void restore() {
        link.become(DeviceNetwork.State.UP);
    }

    /**
     * Cuts the link during the next replay, once this many of its events have been written. A shorter replay is cut just
     * before its marker. The link then stays cut until {@link #restore}. A later call replaces a cut that has not
     * happened yet.
     *
     * @return a future that completes when the link has been cut
     */
    public CompletableFuture<Void> cutDuringReplay(int afterEvents) {
        CompletableFuture<Void> done = new CompletableFuture<>();
        agent.run(() -> agent.scheduleReplayCut(afterEvents, () -> {
            cut();
            done.complete(null);
        }));
        return done;
    }

    /** Drops every connection and, unless an option says otherwise, loses the replay log. Alarm numbers continue. */
    public void reboot(RebootOption... options) {
        List<RebootOption> chosen = List.of(options);
        cut();
        agent.run(() -> {
            // The connections close in the background, and must not carry events from after the reboot meanwhile.
            List.copyOf(agent.sessions()).forEach(AgentSession::end);
            if (chosen.contains(RebootOption.CLOCK_TO_YEAR_2000)) {
                agent.stepClock(Duration.between(agent.now(), YEAR_2000));
            }
            if (!chosen.contains(RebootOption.KEEP_LOG)) {
                agent.log().reset(agent.now());
            }
        });
        restore();
    }

    /** By the device's own clock. */
    public Instant now() {
        return agent.get(agent::now);
    }

    /** Sets the clock forward or, with a negative step, back. */
    public void stepClock(Duration step) {
        agent.run(() -> agent.stepClock(step));
    }

    /** Calls a port on loopback (RFC 8071), and again whenever the call fails or ends. */
    public void callHome(int port) {
        link.callHome(port);
    }

    /** The number of open TCP connections. */
    public int connections() {
        return link.connections();
    }

    /** How often a password or key has been offered, right or wrong. */
    public int loginAttempts() {
        return link.loginAttempts();
    }

    /** The number of subscriptions of all kinds. Each gets whatever is emitted from now on. */
    public int subscriptions() {
        return agent.get(() -> (int) agent.feeds().count());
    }

    /** The last hundred operations that were asked for, as XML, oldest first. */
    public List<String> requests() {
        return agent.get(agent::requests);
    }

    /** Switches the device off and frees its port. */
    @Override
    public void close() {
        link.close();
        closed.accept(this);
    }

    private String log(String stream, String content, Instant eventTime) {
        String notification = Notifications.start(eventTime).raw(content).toString();
        byte[] message = notification.getBytes(StandardCharsets.UTF_8);
        // The content is not parsed, because tests also emit XML that is not well-formed.
        Matcher namespace = FIRST_NAMESPACE.matcher(content);
        String module = namespace.find() ? DeviceEvent.moduleOf(namespace.group(1)) : "";
        agent.emit(new DeviceEvent(stream, module, eventTime, () -> message, false));
        return notification;
    }

    private void change(QName node, Consumer<QName> edit) {
        agent.run(() -> {
            edit.accept(node);
            eachFeed(feed -> feed.changed(node));
        });
    }

    private void eachFeed(Consumer<DeviceSubscription> action) {
        agent.run(() -> agent.feeds().toList().forEach(action));
    }
}
