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

/** A device's side of one NETCONF session: bytes in, batches of bytes out, and no I/O. */
final class AgentSession {
    static final int BATCH_BYTES = 120 << 10;

    private static final int LARGEST_REQUEST = 1 << 20;

    private final DeviceAgent agent;
    private final Runnable wake;
    private final FrameDecoder incoming = new FrameDecoder(LARGEST_REQUEST);
    private final FrameEncoder outgoing = new FrameEncoder();
    private final Queue<ByteBuffer> ready = new ArrayDeque<>();
    private final List<DeviceSubscription> feeds = new ArrayList<>();
    private Optional<Hello> awaitingAnswer = Optional.empty();
    private boolean over;
    private boolean stopped;
    private Optional<Runnable> whenSent = Optional.empty();

    /** {@code wake} asks for {@link #nextBatch} to be called soon. */
    AgentSession(DeviceAgent agent, Runnable wake) {
        this.agent = agent;
        this.wake = wake;
    }

    void open() {
        if (over) {
            return;
        }
        agent.sessions().add(this);
        Hello hello = DeviceCapabilities.hello(agent.profile(), agent.nextId());
        awaitingAnswer = Optional.of(hello);
        if (!agent.profile().has(Quirk.NO_HELLO)) {
            send(hello.toBytes());
            wake();
        }
    }

    void received(byte[] data, int offset, int length) {
        incoming.feed(data, offset, length);
        for (Frame frame = incoming.next(); frame != null; frame = incoming.next()) {
            if (!over && frame instanceof Frame.Message message) {
                handle(message.bytes());
            } else {
                end();
            }
        }
    }

    private void handle(byte[] message) {
        try {
            Element root = Xml.parse(message, XmlCursor.DEFAULT_MAX_DEPTH);
            if (awaitingAnswer.isPresent()) {
                awaitingAnswer.get().framingWith(Hello.read(root)).ifPresentOrElse(this::use, this::end);
            } else {
                new RpcHandler(agent, this, root).answer();
            }
        } catch (XmlException unreadable) {
            end();
        }
    }

    private void use(Framing framing) {
        awaitingAnswer = Optional.empty();
        incoming.use(framing);
        outgoing.use(framing);
    }

    /** What is to be written next; empty if there is nothing. */
    ByteBuffer nextBatch() {
        if (agent.isMuted()) {
            return ByteBuffer.allocate(0);
        }
        if (!ready.isEmpty()) {
            return ready.remove();
        }
        fill();
        return outgoing.take();
    }

    private void fill() {
        // Feeds take turns at being first, so that a busy one starves no other.
        Collections.rotate(feeds, 1);
        for (DeviceSubscription feed : List.copyOf(feeds)) {
            if (!over) {
                feed.advance();
            }
        }
    }

    boolean hasRoom() {
        return !stopped && outgoing.size() < BATCH_BYTES;
    }

    /** Sends no further events, and runs the action, without the agent's lock, once the earlier ones are written. */
    void stopSendingThen(Runnable action) {
        stopped = true;
        whenSent = Optional.of(action);
        wake();
    }

    /** Tells the session that all of its batches have been written, or never will be. */
    void allSent() {
        whenSent.ifPresent(action -> agent.later(0, action));
        whenSent = Optional.empty();
    }

    void send(byte[] message) {
        outgoing.add(message);
    }

    void send(XmlWriter message) {
        send(message.toBytes());
    }

    /** Queues bytes as they are, behind what has been emitted as far as that fits one batch. */
    void sendUnframed(byte[] bytes) {
        fill();
        if (outgoing.size() > 0) {
            ready.add(outgoing.take());
        }
        ready.add(ByteBuffer.wrap(bytes));
        wake();
    }

    List<DeviceSubscription> feeds() {
        return feeds;
    }

    void wake() {
        wake.run();
    }

    /** Ends the subscriptions. The channel closes once what was sent has gone out. */
    void end() {
        if (!over) {
            over = true;
            allSent();
            List.copyOf(feeds).forEach(DeviceSubscription::end);
            agent.wakeAll();
            agent.sessions().remove(this);
        }
    }

    boolean isOver() {
        return over && outgoing.size() == 0 && ready.isEmpty();
    }
}
