package io.tocsin.southbound.netconf;

import io.tocsin.config.UnitParser;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.event.MessageReader;
import io.tocsin.protocol.event.NetconfMessage;
import io.tocsin.protocol.framing.Frame;
import io.tocsin.protocol.framing.FrameDecoder;
import io.tocsin.protocol.framing.FrameEncoder;
import io.tocsin.protocol.framing.Framing;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.protocol.rpc.Rpc;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.southbound.resume.Arrival;
import io.tocsin.southbound.settings.SessionLimits;
import io.tocsin.southbound.settings.SubscriptionDialect;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/** Framing, hello, and one request at a time. A message is told by its root, so any may come at any time. */
public abstract class ClientSession {
    private static final Hello HELLO = new Hello(List.of(Hello.BASE_1_0, Hello.BASE_1_1), Optional.empty());

    /** What a session does to the world. */
    public interface Output {
        void send(ByteBuffer bytes);

        void subscribed(SubscriptionDialect dialect);

        /** The last call. */
        void ended(SessionEnd ending);
    }

    private final Output output;
    private final SessionLimits limits;
    private final FrameDecoder deframer;
    private final FrameEncoder enframer = new FrameEncoder();
    private final MessageReader reader;
    private @Nullable Consumer<Optional<Element>> awaitingReply;
    private Instant now;
    private Instant answerDue;
    private long messageId;
    private boolean started;
    private boolean greeted;
    private boolean over;

    ClientSession(SessionLimits limits, Instant now, Output output) {
        this.output = output;
        this.limits = limits;
        this.now = now;
        this.answerDue = now.plus(limits.patience());
        this.deframer = new FrameDecoder(limits.messageBytes());
        this.reader = new MessageReader(limits.messageDepth());
    }

    /** Both hellos have passed. */
    abstract void greeted(Hello device);

    /** A notification, or a message that cannot be read. */
    abstract void notified(Arrival arrival);

    /** Sends our hello, unless that has been done. */
    public final void start() {
        if (!started && !over) {
            started = true;
            output.send(enframer.add(HELLO.toBytes()).take());
        }
    }

    public final void received(byte[] data, int offset, int length, Instant time) {
        if (over) {
            return;
        }
        now = time;
        start();
        deframer.feed(data, offset, length);
        for (Frame frame = deframer.next(); frame != null && !over; frame = deframer.next()) {
            take(frame);
        }
    }

    /** When {@link #tick} is due; {@link Instant#MAX} for never. */
    public Instant deadline() {
        return over ? Instant.MAX : answerDue;
    }

    public void tick(Instant time) {
        now = time;
        if (over || time.isBefore(answerDue)) {
            return;
        }
        if (greeted) {
            answer(Optional.empty());
        } else {
            fail("the device sent no hello within " + patience());
        }
    }

    /** Ends the session, unless it is over. */
    public final void end(SessionEnd ending) {
        if (!over) {
            over = true;
            closing();
            output.ended(ending);
        }
    }

    /** Ends the session, to be tried again after a pause. */
    public final void fail(String reason) {
        end(SessionEnd.failed(reason));
    }

    /** The memory that a message takes whose end has not come. */
    public final int unfinishedBytes() {
        return over ? 0 : deframer.buffered();
    }

    public final boolean isGreeted() {
        return greeted;
    }

    /** The session is ending. */
    void closing() {}

    final boolean isOver() {
        return over;
    }

    final Instant now() {
        return now;
    }

    final String patience() {
        return UnitParser.format(limits.patience());
    }

    final Output output() {
        return output;
    }

    /** Sends an operation. Its reply is empty if none came in time. */
    final void call(Consumer<XmlWriter> operation, Consumer<Optional<Element>> reply) {
        XmlWriter rpc = Rpc.request(++messageId);
        operation.accept(rpc);
        awaitingReply = reply;
        answerDue = now.plus(limits.patience());
        output.send(enframer.add(rpc.toBytes()).take());
    }

    /** Sends a request for information that a subscription can do without. Its reply is empty if there is none. */
    final void discover(Consumer<XmlWriter> operation, Consumer<Optional<Element>> reply) {
        call(operation, reply);
    }

    private void take(Frame frame) {
        if (frame instanceof Frame.Message whole) {
            take(reader.read(whole.bytes(), now), whole.bytes());
        } else if (frame instanceof Frame.Oversized cut) {
            String reason = "the message is larger than message.size, " + UnitParser.formatSize(cut.limit());
            take(NetconfMessage.Malformed.of(reason, cut.start()), cut.start());
        } else if (frame instanceof Frame.Broken broken) {
            fail(broken.reason());
        }
    }

    private void take(NetconfMessage message, byte[] sent) {
        if (message instanceof NetconfMessage.Other other) {
            takeOther(other, sent);
        } else if (greeted) {
            notified(Arrival.of(message, sent, now));
        } else {
            String found = message instanceof NetconfMessage.Malformed bad
                    ? bad.reason() + "; it starts " + Texts.quote(bad.excerpt())
                    : "a notification came first";
            fail("the device's hello cannot be read: " + found);
        }
    }

    private void takeOther(NetconfMessage.Other message, byte[] sent) {
        String root = message.root().getLocalPart();
        try {
            if (!greeted) {
                greet(Hello.read(Xml.parse(message.xml(), limits.messageDepth())));
            } else if (!root.equals("rpc-reply")) {
                take(NetconfMessage.Malformed.of("expected a notification, found " + Texts.quote(root), sent), sent);
            } else if (awaitingReply != null) {
                Element reply = Xml.parse(message.xml(), limits.messageDepth());
                if (!Rpc.hasMessageId(reply) || Rpc.messageId(reply).equals(Long.toString(messageId))) {
                    answer(Optional.of(reply));
                }
            }
        } catch (XmlException e) {
            take(NetconfMessage.Malformed.of(e.getMessage(), sent), sent);
        }
    }

    private void greet(Hello device) {
        Optional<Framing> framing = HELLO.framingWith(device);
        if (framing.isEmpty()) {
            fail("the device's hello lists neither base:1.0 nor base:1.1");
            return;
        }
        deframer.use(framing.get());
        enframer.use(framing.get());
        greeted = true;
        answerDue = Instant.MAX;
        greeted(device);
    }

    private void answer(Optional<Element> reply) {
        Consumer<Optional<Element>> waiting = awaitingReply;
        awaitingReply = null;
        answerDue = Instant.MAX;
        if (waiting != null) {
            waiting.accept(reply);
        }
    }
}
