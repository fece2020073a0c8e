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
import io.tocsin.southbound.settings.WireSettings;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/**
 * The client's side of one NETCONF session: framing, the exchange of hellos, and one request at a time. It does no I/O.
 * A message is recognised by its root element, so a notification may arrive at any time, even ahead of a reply.
 * Subclasses decide what to request and what to do with notifications.
 */
public abstract class ClientSession {
    /** A larger message could exhaust the heap and end the session, and each replay would bring it again. */
    private static final long MAX_MESSAGE_BYTES_FOR_HEAP = (Runtime.getRuntime().maxMemory() / 6) >> 20 << 20;

    private static final byte[] XML_DECLARATION =
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>".getBytes(StandardCharsets.US_ASCII);
    private static final String SHORT_CHUNK = "broken framing: a chunk is shorter than its header says";

    /** How long a message may look as if it had swallowed its own end marker before the session is given up. */
    private static final Duration SHORT_CHUNK_TIMEOUT = Duration.ofSeconds(2);

    /** The surroundings of a session, which carry its bytes and are told of its progress. */
    public interface Output {
        /** Returns what earlier sessions have learned about the device. By default, nothing is carried over. */
        default DeviceWorkarounds workarounds() {
            return new DeviceWorkarounds(WireSettings.AUTO);
        }

        void send(ByteBuffer bytes);

        default void helloReceived(Hello device) {}

        void subscribed(SubscriptionDialect dialect);

        /** The session's {@link #deadline} may have moved, although it was given neither bytes nor the time. */
        default void deadlineChanged() {}

        /** The session is over. This is the last call. */
        void ended(SessionEnd sessionEnd);
    }

    private final Output output;
    private final SessionLimits limits;
    private final FrameDecoder decoder;
    private final FrameEncoder encoder = new FrameEncoder();
    private final MessageReader reader;
    private final DeviceWorkarounds workarounds;
    private final DeviceWorkarounds.WireFormat format;
    private final DeviceRemarks remarks = new DeviceRemarks();
    private @Nullable Consumer<Optional<Element>> awaitingReply;
    private Instant now;
    private Instant replyDeadline;
    private Instant shortChunkDeadline = Instant.MAX;
    private long messageId;
    private boolean started;
    private boolean helloReceived;
    private boolean deviceListsChunks;
    private boolean answered;
    private boolean discovering;
    private boolean ended;

    ClientSession(SessionLimits limits, Instant now, Output output) {
        this.output = output;
        this.limits = limits;
        this.workarounds = output.workarounds();
        this.format = workarounds.format();
        this.now = now;
        this.replyDeadline = now.plus(limits.replyTimeout());
        this.decoder = new FrameDecoder((int) Math.min(limits.messageBytes(), MAX_MESSAGE_BYTES_FOR_HEAP));
        this.reader = new MessageReader(limits.messageDepth(), limits.timezone());
    }

    /** Called once both hellos have been exchanged. */
    abstract void onHello(Hello device);

    /** Called for each notification, and for each message that cannot be read. */
    abstract void onNotification(Arrival arrival);

    /** Sends our hello, unless that has been done. */
    public final void start() {
        if (!started && !ended) {
            started = true;
            output.send(encode(ourHello().toBytes()));
        }
    }

    public final void received(byte[] data, int offset, int length, Instant time) {
        if (ended) {
            return;
        }
        now = time;
        start();
        decoder.feed(data, offset, length);
        for (Frame frame = decoder.next(); frame != null && !ended; frame = decoder.next()) {
            shortChunkDeadline = Instant.MAX;
            handle(frame);
        }
        if (shortChunkDeadline.equals(Instant.MAX) && decoder.mayHaveSwallowedEndMarker()) {
            shortChunkDeadline = time.plus(SHORT_CHUNK_TIMEOUT);
        }
    }

    /** Takes text that the device wrote to the channel's stderr. */
    public final void receivedStderr(String text, Instant time) {
        remarks.add(text, time);
    }

    /** Returns when {@link #tick} is next due, or {@link Instant#MAX} if nothing is pending. */
    public Instant deadline() {
        if (ended) {
            return Instant.MAX;
        }
        return replyDeadline.isBefore(shortChunkDeadline) ? replyDeadline : shortChunkDeadline;
    }

    public void tick(Instant time) {
        now = time;
        if (!ended && !time.isBefore(shortChunkDeadline)) {
            shortChunkDeadline = Instant.MAX;
            if (decoder.mayHaveSwallowedEndMarker()) {
                failMisframed(SHORT_CHUNK, decoder.unfinishedExcerpt());
            }
        }
        if (ended || time.isBefore(replyDeadline)) {
            return;
        }
        if (helloReceived) {
            completeRequest(Optional.empty());
        } else {
            fail("the device sent no hello within " + replyTimeout());
        }
    }

    /** Ends the session, unless it has already ended. */
    public final void end(SessionEnd sessionEnd) {
        if (!ended) {
            ended = true;
            if (sessionEnd.kind() != SessionEnd.Kind.DONE) {
                learnFromFailure();
                noteIfRemark(decoder.unfinishedExcerpt());
            }
            onEnd();
            output.ended(remarks.explain(sessionEnd));
        }
    }

    /** Returns the framed {@code close-session} request (RFC 6241 section 7.8), or nothing before the hellos. */
    public final Optional<ByteBuffer> closeRequest() {
        return helloReceived
                ? Optional.of(
                        encode(Rpc.request(++messageId).start("close-session").toBytes()))
                : Optional.empty();
    }

    /** Ends the session as failed, so that it is tried again after a pause. */
    public final void fail(String reason) {
        end(SessionEnd.failed(reason));
    }

    /** Returns the memory that is held for a message whose end has not arrived. */
    public final int unfinishedBytes() {
        return ended ? 0 : decoder.buffered();
    }

    public final boolean hasReceivedHello() {
        return helloReceived;
    }

    /** Describes how this session frames and writes its messages, for people. */
    final String describeFormat() {
        return (format.offersChunks() && deviceListsChunks ? "1.1" : "1.0")
                + (format.xmlDeclaration() ? " with XML declarations" : "");
    }

    /** Called once as the session ends, before its output is told. */
    void onEnd() {}

    /** Says whether the device has understood a request, in this session or an earlier one. */
    final boolean deviceHasAnswered() {
        return workarounds.formatHasWorked();
    }

    final boolean hasEnded() {
        return ended;
    }

    final Optional<ZoneId> timezone() {
        return limits.timezone();
    }

    final Instant now() {
        return now;
    }

    final String replyTimeout() {
        return UnitParser.format(limits.replyTimeout());
    }

    final Output output() {
        return output;
    }

    /** Sends a request. The callback gets the reply, or nothing if none came in time. */
    final void call(Consumer<XmlWriter> operation, Consumer<Optional<Element>> reply) {
        workarounds.discoverySurvived();
        sendRequest(operation, reply);
    }

    /**
     * Sends a request for information that a subscription can do without. Its reply is empty if none came in time, or
     * if the request was not sent because it keeps ending this device's sessions.
     */
    final void discover(Consumer<XmlWriter> operation, Consumer<Optional<Element>> reply) {
        if (workarounds.skipsDiscovery(now)) {
            reply.accept(Optional.empty());
        } else {
            discovering = true;
            sendRequest(operation, reply);
        }
    }

    private void sendRequest(Consumer<XmlWriter> operation, Consumer<Optional<Element>> reply) {
        XmlWriter rpc = Rpc.request(++messageId);
        operation.accept(rpc);
        awaitingReply = reply;
        replyDeadline = now.plus(limits.replyTimeout());
        output.send(encode(rpc.toBytes()));
    }

    private ByteBuffer encode(byte[] message) {
        return (format.xmlDeclaration() ? encoder.add(XML_DECLARATION, message, 0) : encoder.add(message)).take();
    }

    private Hello ourHello() {
        return new Hello(
                format.offersChunks() ? List.of(Hello.BASE_1_0, Hello.BASE_1_1) : List.of(Hello.BASE_1_0),
                Optional.empty());
    }

    private void learnFromFailure() {
        if (started && !answered) {
            workarounds.unanswered(format, helloReceived, deviceListsChunks);
        }
        if (discovering) {
            workarounds.discoveryFailed(deviceListsChunks, now);
        }
    }

    private void noteIfRemark(byte[] bytes) {
        if (bytes.length > 0 && StrayBytes.isRemark(bytes)) {
            remarks.add(" " + new String(bytes, StandardCharsets.UTF_8), now);
        }
    }

    /** Ends the session, because the messages after a misframed one cannot be trusted. A replay brings them again. */
    private void failMisframed(String reason, byte[] message) {
        String start = new String(message, 0, Math.min(message.length, 256), StandardCharsets.ISO_8859_1);
        if (!start.isEmpty()) {
            workarounds.misframed(start.split("\n#", 2)[0].hashCode());
        }
        fail(reason);
    }

    private void handleWholeFrame(byte[] bytes) {
        NetconfMessage message = reader.read(bytes, now);
        if (!(message instanceof NetconfMessage.Malformed)) {
            remarks.forgetOld(now);
            handle(message, bytes);
        } else if (StrayBytes.isOnlyComments(bytes)) {
            noteIfRemark(bytes);
        } else if (!helloReceived) {
            handleUnreadableBeforeHello(message, bytes);
        } else if (decoder.hasSwallowedFraming(bytes)) {
            failMisframed(SHORT_CHUNK, bytes);
        } else {
            noteIfRemark(bytes);
            handle(message, bytes);
        }
    }

    /** Skips a login banner or any other text that stands ahead of the hello. */
    private void handleUnreadableBeforeHello(NetconfMessage message, byte[] bytes) {
        Optional<byte[]> hello = StrayBytes.fromHello(bytes);
        if (hello.isPresent()) {
            handle(reader.read(hello.get(), now), hello.get());
        } else if (StrayBytes.isRemark(bytes)) {
            noteIfRemark(bytes);
        } else {
            handle(message, bytes);
        }
    }

    private void handle(Frame frame) {
        if (frame instanceof Frame.Message whole) {
            handleWholeFrame(StrayBytes.withoutLeadingControls(whole.bytes()));
        } else if (frame instanceof Frame.Oversized oversized) {
            String reason = oversized.limit() == limits.messageBytes()
                    ? "the message is larger than message.size, " + UnitParser.formatSize(oversized.limit())
                    : "the message is larger than a sixth of the heap, " + UnitParser.formatSize(oversized.limit());
            handle(NetconfMessage.Malformed.of(reason, oversized.start()), oversized.start());
        } else if (frame instanceof Frame.Broken broken) {
            byte[] unfinished = decoder.unfinishedExcerpt();
            if (unfinished.length == 0) {
                noteIfRemark(broken.unexpected());
            }
            failMisframed(broken.reason(), unfinished);
        }
    }

    private void handle(NetconfMessage message, byte[] sent) {
        if (message instanceof NetconfMessage.Other other) {
            handleOther(other, sent);
        } else if (helloReceived) {
            onNotification(new Arrival(message, sent, now));
        } else {
            String found = message instanceof NetconfMessage.Malformed malformed
                    ? malformed.reason() + "; it starts " + Texts.quote(malformed.excerpt())
                    : "a notification came first";
            fail("the device's hello cannot be read: " + found);
        }
    }

    private void handleOther(NetconfMessage.Other message, byte[] sent) {
        String root = message.root().getLocalPart();
        try {
            if (root.equals("rpc-reply") || root.equals("rpc-error")) {
                handleReply(Xml.parse(message.xml(), limits.messageDepth()));
            } else if (!helloReceived) {
                handleHello(Hello.read(Xml.parse(message.xml(), limits.messageDepth())));
            } else {
                handle(NetconfMessage.Malformed.of("expected a notification, found " + Texts.quote(root), sent), sent);
            }
        } catch (XmlException e) {
            handle(NetconfMessage.Malformed.of(e.getMessage(), sent), sent);
        }
    }

    private void handleReply(Element reply) {
        Optional<DeviceRefusal> error = DeviceRefusal.in(reply);
        if (helloReceived
                && !answered
                && error.filter(DeviceRefusal::isParseError).isEmpty()) {
            answered = true;
            workarounds.answered(format);
        }
        String id = Rpc.messageId(reply);
        if (helloReceived && !id.isEmpty() && !id.equals(Long.toString(messageId))) {
            // This is a late answer to an earlier request, which no longer matters unless the device now hangs up.
            error.ifPresent(late -> remarks.add(" " + late.text(), now));
        } else if (awaitingReply != null) {
            completeRequest(Optional.of(reply));
        } else {
            // An error in place of the hello, or after the subscription was accepted, means that no events will come.
            error.ifPresent(unasked -> fail("the device reported an error: " + unasked.text()));
        }
    }

    private void handleHello(Hello device) {
        if (!limits.tocsinAllowed()
                && device.capabilities().stream().anyMatch(uri -> uri.startsWith("urn:tocsin:state"))) {
            fail(
                    "it is a Tocsin, whose events could go round in a loop; use device-disable, or set tocsin.allowed = true");
            return;
        }
        deviceListsChunks = device.has(Hello.BASE_1_1);
        // A device that lists only base 1.1 and never chunks is the reason for not offering chunks, so it is no error.
        Optional<Framing> framing = ourHello()
                .framingWith(device)
                .or(() -> deviceListsChunks ? Optional.of(Framing.END_OF_MESSAGE) : Optional.empty());
        if (framing.isEmpty()) {
            fail("the device's hello lists neither base:1.0 nor base:1.1");
            return;
        }
        if (workarounds.requiresChunks() && !deviceListsChunks) {
            fail("framing is chunked, but the device's hello does not list base:1.1");
            return;
        }
        if (framing.get() == Framing.CHUNKED && workarounds.ignoresChunkSizes()) {
            decoder.useChunksIgnoringSizes();
        } else {
            decoder.use(framing.get());
        }
        encoder.use(framing.get());
        helloReceived = true;
        replyDeadline = Instant.MAX;
        output.helloReceived(device);
        onHello(device);
    }

    private void completeRequest(Optional<Element> reply) {
        Consumer<Optional<Element>> waiting = awaitingReply;
        awaitingReply = null;
        discovering = false;
        replyDeadline = Instant.MAX;
        if (waiting != null) {
            waiting.accept(reply);
        }
    }
}
