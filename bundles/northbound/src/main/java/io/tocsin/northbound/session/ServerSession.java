package io.tocsin.northbound.session;

import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.internal.status.SessionStatus;
import io.tocsin.internal.text.Texts;
import io.tocsin.northbound.flow.SessionOutput;
import io.tocsin.northbound.flow.SessionTransport;
import io.tocsin.protocol.framing.Frame;
import io.tocsin.protocol.framing.FrameDecoder;
import io.tocsin.protocol.framing.Framing;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.protocol.rpc.Rpc;
import io.tocsin.protocol.rpc.RpcError;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.runtime.Failures;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.servercore.config.ServerSettings;
import io.tocsin.servercore.memory.ServerMemory;
import io.tocsin.servercore.rpc.RpcCall;
import io.tocsin.servercore.rpc.RpcException;
import io.tocsin.servercore.subscription.PublisherContext;
import io.tocsin.servercore.subscription.ReceiverSession;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.w3c.dom.Element;

/**
 * Runs one NETCONF session: it takes bytes from the transport, answers requests in order, and cleans up when it ends.
 * Its state is touched only by tasks of its own serial executor.
 */
public final class ServerSession {
    private static final Logger LOG = LoggerFactory.getLogger(ServerSession.class);

    /** How long a closing session waits for the client to take its last replies and to close its end. */
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(10);

    /** A busy session must not keep a thread from the others. */
    private static final int TASKS_PER_TURN = 1;

    final long id;
    final ClientIdentity client;
    final Instant since;
    final SessionCounters counters = new SessionCounters();
    final CompletableFuture<Boolean> cleanedUp = new CompletableFuture<>();

    private final NetconfServer server;
    private final ServerSettings settings;
    private final SessionTransport transport;
    private final SessionOutput output;
    private final SerialExecutor executor;
    private final RequestMemory requestMemory;
    private final FrameDecoder input;
    private final RpcDispatcher operations;
    private final Runnable serveNext;
    private final Runnable checkFinished;
    private final AtomicBoolean ended = new AtomicBoolean();

    /** This is empty until the client has sent its hello. */
    private Optional<Framing> framing = Optional.empty();

    private boolean inputEnded;
    private Registration deadline = () -> {};

    ServerSession(long id, ClientIdentity client, SessionTransport transport, NetconfServer server) {
        this.id = id;
        this.client = client;
        this.transport = transport;
        this.server = server;
        PublisherContext publisher = server.publisher;
        settings = publisher.settings().get();
        since = publisher.clock().instant();

        executor = new SerialExecutor(server.threads, server.threads, TASKS_PER_TURN, this::failed);
        output = new SessionOutput(
                transport, settings.bufferSize(), publisher.memory(), executor, publisher.clock(), this::failed);
        requestMemory = new RequestMemory(publisher.memory().requests(), settings.messageSize());
        input = new FrameDecoder(requestMemory.maxSize());
        serveNext = executor.signal(this::serve);
        checkFinished = executor.signal(this::endIfFinished);
        ReceiverSession receiver = new ReceiverSession(
                "netconf session " + id,
                client.view(),
                output,
                executor,
                () -> end(SessionTermination.OTHER),
                checkFinished,
                Optional.empty());
        operations = new RpcDispatcher(id, client, server, receiver, () -> end(SessionTermination.CLOSED));
    }

    /** Sends the server's hello and starts to read. */
    public void start() {
        executor.execute(() -> {
            deadline = executor.schedule(
                    settings.helloTimeout(),
                    () -> refuse(SessionTermination.TIMEOUT, "no hello within the limit hello.timeout"));
            output.send(
                    new Hello(server.modules.capabilities(client.view()), Optional.of(Long.toString(id))).toBytes());
            transport.readMore();
        });
    }

    /**
     * Takes the next bytes from the client. The array must stay unchanged, and no more may come, until {@link
     * SessionTransport#readMore} is called.
     */
    public void received(byte[] data, int offset, int length) {
        executor.execute(() -> {
            input.feed(data, offset, length);
            serve();
        });
    }

    /** Tells the session that the last buffer has been written. */
    public void written() {
        output.written();
    }

    /**
     * The client will send no more, but may still be reading, as {@code ssh -s netconf < requests.xml} does. The
     * session goes on until its subscriptions have ended and all its output has gone out.
     */
    public void inputEnded() {
        executor.execute(() -> {
            inputEnded = true;
            endIfFinished();
        });
    }

    private void endIfFinished() {
        if (inputEnded && operations.subscriptions().isEmpty() && output.isDrained(checkFinished)) {
            end(SessionTermination.DROPPED);
        }
    }

    /** Ends the session because the client has gone. */
    public void dropped() {
        output.discard();
        end(SessionTermination.DROPPED);
    }

    /**
     * Ends the session if it keeps a large message in memory for a client that has read nothing for {@code timeout}.
     */
    void endIfStalledOnLargeMessage(Duration timeout) {
        if (output.isStalledOnLargeMessage(timeout)) {
            long limit = server.publisher.memory().largeMessages().limit();
            endForLackOfMemory(
                    "its client does not read, and others wait for " + ServerMemory.describe(limit, "large messages"));
            output.abort();
        }
    }

    private void endForLackOfMemory(String cause) {
        server.publisher.memory().shortages().add("NETCONF session " + id + " was closed: " + cause);
        refuse(SessionTermination.OTHER, cause);
    }

    long notifications() {
        return output.notifications();
    }

    SessionStatus status() {
        String address = client.host() + ":" + client.address().getPort();
        return new SessionStatus(
                id,
                client.view().user(),
                address,
                since,
                counters.rpcs.get(),
                notifications(),
                operations.subscriptions());
    }

    /**
     * Ends the session. Any thread may call it, and only the first call counts. The session's lock on the running
     * datastore is free when it returns.
     */
    void end(SessionTermination why) {
        if (ended.getAndSet(true)) {
            return;
        }
        server.running.release(id);
        server.table.remove(this, why);
        executor.execute(operations::close);
        // This is a task of its own, so that the client is let go even if ending its subscriptions fails.
        executor.execute(() -> {
            deadline.close();
            requestMemory.release();
            if (why.isKill()) {
                output.abort();
            } else {
                output.close();
            }
            deadline = executor.schedule(CLOSE_TIMEOUT, output::abort);
            if (framing.isPresent()
                    || why.equals(SessionTermination.BAD_HELLO)
                    || why.equals(SessionTermination.TIMEOUT)) {
                server.events.sessionEnd(id, client, why);
            }
            cleanedUp.complete(true);
        });
    }

    /**
     * Handles one message. It handles none while replies are piling up, so a client that does not read is not read from
     * either.
     */
    private void serve() {
        if (ended.get() || !output.hasRoom(serveNext)) {
            return;
        }
        Frame frame = input.next();
        if (frame == null) {
            if (requestMemory.reserveForBuffer(input.buffered())) {
                transport.readMore();
            } else {
                fail(Rpc.reply(), RpcError.of("rpc", "resource-denied", noRoomForRequest()));
                endForLackOfMemory(noRoomForRequest());
            }
            return;
        }
        if (frame instanceof Frame.Broken broken) {
            refuse(SessionTermination.OTHER, broken.reason());
        } else if (frame instanceof Frame.Message message && !requestMemory.reserveForParsing(message.bytes())) {
            denyForLackOfMemory(frame);
        } else if (framing.isEmpty()) {
            readHello(frame);
        } else {
            answer(frame);
        }
        requestMemory.release();
        serveNext.run();
    }

    private void denyForLackOfMemory(Frame frame) {
        if (framing.isEmpty()) {
            endForLackOfMemory(noRoomForRequest());
            return;
        }
        server.publisher
                .memory()
                .shortages()
                .add("A request of NETCONF session " + id + " was refused: " + noRoomForRequest());
        counters.badRpcs.incrementAndGet();
        fail(MalformedRequests.replyTo(frame), RpcError.of("rpc", "resource-denied", noRoomForRequest()));
    }

    private String noRoomForRequest() {
        return "the message does not fit in what is left of " + requestMemory.describeBudget();
    }

    /** Checks the client's hello and chooses the framing (RFC 6241 section 8.1). */
    private void readHello(Frame frame) {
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
            output.use(shared.get());
            deadline.close();
            server.events.sessionStart(id, client);
        } catch (XmlException e) {
            refuse(SessionTermination.BAD_HELLO, e.getMessage());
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
                    MalformedRequests.replyTo(frame),
                    RpcError.of("rpc", frame instanceof Frame.Oversized ? "too-big" : malformed, e.getMessage()));
            return;
        }
        RpcCall call;
        try {
            call = RpcCall.of(rpc, client.view(), output::send);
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
        throw new XmlException(requestMemory.describeSizeLimit());
    }

    private void fail(XmlWriter reply, RpcError error) {
        counters.errors.incrementAndGet();
        output.send(error.writeTo(reply).toBytes());
    }

    private void refuse(SessionTermination why, String cause) {
        LOG.info("NETCONF session {} from {} is closed: {}", id, client.host(), Texts.printable(cause));
        end(why);
    }

    /** Ends the session after an unexpected error, and shows the root cause in the status. Any thread may call it. */
    public void failed(Throwable cause) {
        try {
            server.failures.add("NETCONF session " + id + " was closed after an unexpected error: "
                    + Texts.quote(Failures.rootCause(cause).toString()));
            LOG.error("NETCONF session {} is closed after an unexpected error", id, cause);
        } finally {
            end(SessionTermination.OTHER);
        }
    }
}
