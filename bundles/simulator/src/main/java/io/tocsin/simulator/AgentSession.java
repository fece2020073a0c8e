package io.tocsin.simulator;

import io.tocsin.protocol.framing.Frame;
import io.tocsin.protocol.framing.FrameDecoder;
import io.tocsin.protocol.framing.FrameEncoder;
import io.tocsin.protocol.framing.Framing;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import org.w3c.dom.Element;

/**
 * The device's side of one NETCONF session. It takes bytes in and hands batches of bytes out, and does no I/O itself.
 */
final class AgentSession {
    static final int BATCH_BYTES = 120 << 10;

    private static final int MAX_REQUEST_BYTES = 1 << 20;

    private final DeviceAgent agent;
    private final Runnable wake;
    private final FrameDecoder decoder = new FrameDecoder(MAX_REQUEST_BYTES);
    private final FrameEncoder encoder = new FrameEncoder();
    private final Queue<ByteBuffer> queuedBatches = new ArrayDeque<>();
    private final List<DeviceSubscription> subscriptions = new ArrayList<>();
    private Optional<Hello> unansweredHello = Optional.empty();
    private boolean ended;
    private boolean stopped;
    private Optional<Runnable> whenSent = Optional.empty();

    /** {@code wake} asks for {@link #nextBatch} to be called soon. */
    AgentSession(DeviceAgent agent, Runnable wake) {
        this.agent = agent;
        this.wake = wake;
    }

    void open() {
        if (ended) {
            return;
        }
        agent.sessions().add(this);
        Hello hello = DeviceCapabilities.hello(agent.profile(), agent.nextId());
        unansweredHello = Optional.of(hello);
        if (!agent.profile().has(Quirk.NO_HELLO)) {
            send(hello.toBytes());
            wake();
        }
    }

    void received(byte[] data, int offset, int length) {
        decoder.feed(data, offset, length);
        for (Frame frame = decoder.next(); frame != null; frame = decoder.next()) {
            if (!ended && frame instanceof Frame.Message message) {
                handle(message.bytes());
            } else {
                end();
            }
        }
    }

    private void handle(byte[] message) {
        try {
            Element root = Xml.parse(message, XmlCursor.DEFAULT_MAX_DEPTH);
            if (unansweredHello.isPresent()) {
                unansweredHello.get().framingWith(Hello.read(root)).ifPresentOrElse(this::switchFraming, this::end);
            } else {
                new RpcHandler(agent, this, root).answer();
            }
        } catch (XmlException e) {
            end();
        }
    }

    private void switchFraming(Framing framing) {
        unansweredHello = Optional.empty();
        decoder.use(framing);
        encoder.use(framing);
    }

    /** Returns the next bytes to write, or an empty buffer if there are none. */
    ByteBuffer nextBatch() {
        if (agent.isMuted()) {
            return ByteBuffer.allocate(0);
        }
        if (!queuedBatches.isEmpty()) {
            return queuedBatches.remove();
        }
        collectNotifications();
        return encoder.take();
    }

    private void collectNotifications() {
        // Subscriptions take turns at being first, so that a busy one cannot starve the others.
        Collections.rotate(subscriptions, 1);
        for (DeviceSubscription subscription : List.copyOf(subscriptions)) {
            if (!ended) {
                subscription.sendUnlessSuspended();
            }
        }
    }

    boolean hasRoom() {
        return !stopped && encoder.size() < BATCH_BYTES;
    }

    /** Sends no further events, and runs the action, without the agent's lock, once the earlier ones are written. */
    void stopSendingThen(Runnable action) {
        stopped = true;
        whenSent = Optional.of(action);
        wake();
    }

    /** Tells the session that all of its batches have been written, or never will be. */
    void allSent() {
        whenSent.ifPresent(action -> agent.runLater(0, action));
        whenSent = Optional.empty();
    }

    void send(byte[] message) {
        encoder.add(message);
    }

    void send(XmlWriter message) {
        send(message.toBytes());
    }

    /** Queues bytes without framing them. They follow the events emitted so far, as far as those fit into one batch. */
    void sendUnframed(byte[] bytes) {
        collectNotifications();
        if (encoder.size() > 0) {
            queuedBatches.add(encoder.take());
        }
        queuedBatches.add(ByteBuffer.wrap(bytes));
        wake();
    }

    List<DeviceSubscription> subscriptions() {
        return subscriptions;
    }

    void wake() {
        wake.run();
    }

    /** Ends the session and its subscriptions. The channel closes once the pending bytes have been written. */
    void end() {
        if (!ended) {
            ended = true;
            allSent();
            List.copyOf(subscriptions).forEach(DeviceSubscription::end);
            agent.wakeAll();
            agent.sessions().remove(this);
        }
    }

    boolean isFinished() {
        return ended && encoder.size() == 0 && queuedBatches.isEmpty();
    }
}
