package io.tocsin.northbound.session;

import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.config.Quantities;
import io.tocsin.internal.status.SessionStatus;
import io.tocsin.internal.text.Texts;
import io.tocsin.northbound.config.ServerSettings;
import io.tocsin.northbound.flow.Mailbox;
import io.tocsin.northbound.flow.Outbox;
import io.tocsin.northbound.flow.Wire;
import io.tocsin.northbound.rpc.Call;
import io.tocsin.northbound.rpc.RpcException;
import io.tocsin.northbound.subscription.Publisher;
import io.tocsin.northbound.subscription.Receiver;
import io.tocsin.protocol.framing.Deframer;
import io.tocsin.protocol.framing.Frame;
import io.tocsin.protocol.framing.Framing;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.protocol.rpc.Rpc;
import io.tocsin.protocol.rpc.RpcError;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.w3c.dom.Element;

/** One NETCONF session: takes bytes, answers requests in order, and cleans up when it ends. */
public final class Session {
    private static final Logger LOG = LoggerFactory.getLogger(Session.class);

    /** How long a closing session waits for the client to take its last replies and to close its end. */
    private static final Duration LINGER = Duration.ofSeconds(10);

    final long id;
    final Peer peer;
    final Instant since;
    final Counters counters = new Counters();
    final CompletableFuture<Boolean> cleanedUp = new CompletableFuture<>();

    private final NetconfServer server;
    private final ServerSettings settings;
    private final Wire wire;
    private final Outbox outbox;
    private final Mailbox mailbox;
    private final Deframer input;
    private final Operations operations;
    private final Runnable serveNext;
    private final AtomicBoolean ended = new AtomicBoolean();

    /** Empty until the client has said hello. */
    private Optional<Framing> framing = Optional.empty();

    private Registration deadline = () -> {};

    Session(long id, Peer peer, Wire wire, NetconfServer server) {
        this.id = id;
        this.peer = peer;
        this.wire = wire;
        this.server = server;
        Publisher publisher = server.publisher;
        settings = publisher.settings().get();
        since = publisher.clock().instant();
        outbox = new Outbox(wire, settings.bufferSize(), publisher.clock());
        mailbox = new Mailbox(server.threads, this::failed);
        input = new Deframer(settings.messageSize());
        serveNext = mailbox.signal(this::serve);
        Receiver receiver =
                new Receiver("netconf session " + id, peer.view(), outbox, mailbox, () -> end(Ending.OTHER));
        operations = new Operations(id, peer, server, receiver, () -> end(Ending.CLOSED));
    }

    /** Says hello and starts to read. */
    public void start() {
        mailbox.execute(() -> {
            deadline = mailbox.later(
                    settings.helloTimeout(), () -> refuse(Ending.TIMEOUT, "no hello within the limit hello.timeout"));
            outbox.send(new Hello(server.modules.capabilities(), Optional.of(Long.toString(id))).toBytes());
            wire.readOn();
        });
    }

    /** Lends the next bytes. No more may come before {@link Wire#readOn}. */
    public void received(byte[] data, int offset, int length) {
        mailbox.execute(() -> {
            input.feed(data, offset, length);
            serve();
        });
    }

    /** The last buffer has gone out. */
    public void written() {
        outbox.written();
    }

    /** The client has gone, or will send no more. */
    public void dropped() {
        end(Ending.DROPPED);
    }

    long notifications() {
        return outbox.notifications();
    }

    SessionStatus status() {
        String address = peer.host() + ":" + peer.address().getPort();
        return new SessionStatus(
                id,
                peer.view().user(),
                address,
                since,
                counters.rpcs.get(),
                notifications(),
                operations.subscriptions());
    }

    /** Any thread may call it; only the first call counts. The lock is free when it returns. */
    void end(Ending why) {
        if (ended.getAndSet(true)) {
            return;
        }
        server.running.release(id);
        server.table.remove(this, why);
        mailbox.execute(() -> {
            deadline.close();
            operations.close();
            if (why.isKill()) {
                wire.abort();
            } else {
                outbox.close();
            }
            deadline = mailbox.later(LINGER, wire::abort);
            if (framing.isPresent() || why.equals(Ending.BAD_HELLO) || why.equals(Ending.TIMEOUT)) {
                server.events.sessionEnd(id, peer, why);
            }
            cleanedUp.complete(true);
        });
    }

    /** One message a turn, and none while replies pile up: a client that does not read is not read from either. */
    private void serve() {
        if (ended.get() || !outbox.hasRoom(serveNext)) {
            return;
        }
        Frame frame = input.next();
        if (frame == null) {
            wire.readOn();
            return;
        }
        if (frame instanceof Frame.Broken broken) {
            refuse(Ending.OTHER, broken.reason());
        } else if (framing.isEmpty()) {
            greet(frame);
        } else {
            answer(frame);
        }
        serveNext.run();
    }

    /** RFC 6241 section 8.1. */
    private void greet(Frame frame) {
        try {
            Hello hello = Hello.read(parse(frame));
            Optional<Framing> shared =
                    new Hello(List.of(Hello.BASE_1_0, Hello.BASE_1_1), Optional.empty()).framingWith(hello);
            if (hello.sessionId().isPresent() || shared.isEmpty()) {
                throw new XmlException(
                        shared.isEmpty()
                                ? "its hello lists neither base:1.0 nor base:1.1"
                                : "its hello has a session-id");
            }
            framing = shared;
            input.use(shared.get());
            outbox.use(shared.get());
            deadline.close();
            server.events.sessionStart(id, peer);
        } catch (XmlException e) {
            refuse(Ending.BAD_HELLO, e.getMessage());
        }
    }

    private void answer(Frame frame) {
        Element rpc;
        try {
            rpc = parse(frame);
        } catch (XmlException e) {
            // RFC 6241 appendix A: malformed-message must not be sent to a client of base 1.0.
            String malformed = framing.equals(Optional.of(Framing.CHUNKED)) ? "malformed-message" : "operation-failed";
            counters.badRpcs.incrementAndGet();
            fail(
                    Unreadable.replyTo(frame),
                    RpcError.of("rpc", frame instanceof Frame.Oversized ? "too-big" : malformed, e.getMessage()));
            return;
        }
        Call call;
        try {
            call = Call.of(rpc, peer.view(), outbox::send);
        } catch (RpcException e) {
            counters.badRpcs.incrementAndGet();
            fail(Rpc.replyTo(rpc), e.error());
            return;
        }
        counters.rpcs.incrementAndGet();
        try {
            operations.perform(call);
        } catch (RpcException e) {
            fail(Rpc.replyTo(rpc), e.error());
        } catch (RefusedException e) {
            fail(Rpc.replyTo(rpc), RpcException.of(e).error());
        }
    }

    private Element parse(Frame frame) throws XmlException {
        if (frame instanceof Frame.Message message) {
            return Xml.parse(message.bytes(), settings.messageDepth());
        }
        throw new XmlException(
                "the message is over the limit message.size of " + Quantities.formatSize(settings.messageSize()));
    }

    private void fail(XmlWriter reply, RpcError error) {
        counters.errors.incrementAndGet();
        outbox.send(error.writeTo(reply).toBytes());
    }

    private void refuse(Ending why, String cause) {
        LOG.info("NETCONF session {} from {} is closed: {}", id, peer.host(), Texts.printable(cause));
        end(why);
    }

    private void failed(Throwable cause) {
        LOG.error("NETCONF session {} is closed after an unexpected error", id, cause);
        end(Ending.OTHER);
    }
}
