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

/**
 * A running device, with methods that make things happen to it. It is thread-safe, and no method waits for a client.
 */
public final class SimulatedDevice implements AutoCloseable {
    /** The stream that events go to unless another is named. */
    public static final String DEFAULT_STREAM = "NETCONF";

    private static final Instant YEAR_2000 = Instant.parse("2000-01-01T00:00:00Z");
    private static final Pattern FIRST_NAMESPACE = Pattern.compile("xmlns(?::[^=]+)?=[\"']([^\"']*)");

    private final DeviceAgent agent;
    private final DeviceNetwork network;
    private final DeviceProfile.Access access;
    private final Consumer<SimulatedDevice> onClose;

    SimulatedDevice(DeviceAgent agent, DeviceNetwork network, Consumer<SimulatedDevice> onClose) {
        this.agent = agent;
        this.network = network;
        this.access = agent.profile().access();
        this.onClose = onClose;
    }

    public String host() {
        return DeviceNetwork.LOOPBACK.getHostAddress();
    }

    public int port() {
        return network.port();
    }

    public String username() {
        return access.username();
    }

    public String password() {
        return access.password();
    }

    /** Returns the fingerprint of the host key in OpenSSH's {@code SHA256:} form. */
    public String hostKeyFingerprint() {
        return KeyUtils.getFingerPrint(access.hostKey().getPublic());
    }

    /**
     * Returns the keys of an {@code io.tocsin.device-NAME.cfg} for this device, in a new map that the caller may
     * change.
     */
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

    /**
     * Logs an event with the device's current time and sends it to the subscribers. Returns the whole notification in
     * its RFC 5277 form, which quirks such as {@link Quirk#ENVELOPE} change on the wire.
     */
    public String emit(String content) {
        return emitOn(DEFAULT_STREAM, content);
    }

    /** Works like {@link #emit(String)}, with the given event time. */
    public String emit(String content, Instant eventTime) {
        return agent.get(() -> emitNotification(DEFAULT_STREAM, content, eventTime));
    }

    /** Works like {@link #emit(String)}, on the given stream. */
    public String emitOn(String stream, String content) {
        return agent.get(() -> emitNotification(stream, content, agent.now()));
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

    /**
     * Emits this many alarms of the {@link AlarmGenerator} at once, even without a subscriber. They are numbered from
     * 1.
     */
    public void emitAlarms(int count) {
        agent.run(() -> agent.emitAlarms(count));
    }

    /**
     * Emits alarms as fast as the subscribers take them, and none while there is no subscriber. The returned future
     * completes when the last one has been emitted.
     */
    public CompletableFuture<Void> flood(long count) {
        return agent.get(() -> agent.flood(count));
    }

    /** Returns the number of the latest alarm. */
    public long alarmsEmitted() {
        return agent.get(agent::alarmCount);
    }

    /** Puts a top-level node into the datastore, replacing any that has the same name. */
    public void setState(String xml) {
        try {
            Element node = Xml.parse(xml);
            change(Xml.name(node), name -> agent.datastore().put(name, node));
        } catch (XmlException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    /** Removes a top-level node from the datastore. */
    public void removeState(String namespace, String name) {
        change(new QName(namespace, name), agent.datastore()::remove);
    }

    /** Suspends the dynamic subscriptions, which miss what is emitted until they are resumed. */
    public void suspendSubscriptions() {
        forEachSubscription(DeviceSubscription::suspend);
    }

    public void resumeSubscriptions() {
        forEachSubscription(DeviceSubscription::resume);
    }

    /** Ends every subscription and tells its client. The sessions stay open. */
    public void terminateSubscriptions() {
        forEachSubscription(DeviceSubscription::terminate);
    }

    /** Drops every connection, and refuses new ones until {@link #restore}. The device keeps logging events. */
    public void cut() {
        network.setState(DeviceNetwork.State.CUT);
    }

    /** Simulates a pulled cable. Connections stay open but carry nothing, until {@link #restore} drops them. */
    public void silence() {
        network.setState(DeviceNetwork.State.SILENT);
    }

    public void restore() {
        network.setState(DeviceNetwork.State.UP);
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

    /** Returns the current time by the device's own clock. */
    public Instant now() {
        return agent.get(agent::now);
    }

    /** Sets the clock forward or, with a negative step, back. */
    public void stepClock(Duration step) {
        agent.run(() -> agent.stepClock(step));
    }

    /** Calls a port on loopback (RFC 8071), and again whenever the call fails or ends. */
    public void callHome(int port) {
        network.callHome(port);
    }

    /** Returns the number of open TCP connections. */
    public int connections() {
        return network.connections();
    }

    /** Returns how often a password or key has been offered, whether it was right or wrong. */
    public int loginAttempts() {
        return network.loginAttempts();
    }

    /** Returns the number of subscriptions of all kinds. Each of them gets whatever is emitted from now on. */
    public int subscriptions() {
        return agent.get(() -> (int) agent.subscriptions().count());
    }

    /** Returns the last hundred operations that clients requested, as XML, oldest first. */
    public List<String> requests() {
        return agent.get(agent::requests);
    }

    /** Switches the device off and frees its port. */
    @Override
    public void close() {
        network.close();
        onClose.accept(this);
    }

    private String emitNotification(String stream, String content, Instant eventTime) {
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
            forEachSubscription(subscription -> subscription.nodeChanged(node));
        });
    }

    private void forEachSubscription(Consumer<DeviceSubscription> action) {
        agent.run(() -> agent.subscriptions().toList().forEach(action));
    }
}
