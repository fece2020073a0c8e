package io.tocsin.harness;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.framing.Frame;
import io.tocsin.protocol.framing.FrameDecoder;
import io.tocsin.protocol.framing.FrameEncoder;
import io.tocsin.protocol.framing.Framing;
import io.tocsin.protocol.rpc.Hello;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.regex.Pattern;
import org.apache.sshd.client.channel.ChannelSubsystem;
import org.apache.sshd.client.session.ClientSession;

/** A blocking NETCONF client for one thread. It reads only when it is called, so a test can stall it by not calling. */
public final class NetconfClient implements AutoCloseable {
    private static final Pattern NOTIFICATION = Pattern.compile("(<\\?.*?\\?>)?\\s*<([^\\s:>]+:)?notification[\\s>]");

    private final ClientSession session;
    private final ChannelSubsystem channel;
    private final FrameDecoder decoder = new FrameDecoder(64 << 20);
    private final FrameEncoder encoder = new FrameEncoder();
    private final byte[] buffer = new byte[1 << 16];
    private final Queue<String> pendingNotifications = new ArrayDeque<>();
    private final String hello;
    private int messageId;

    /** Opens a session on a connection that has logged in. Closing the client closes that connection. */
    public NetconfClient(ClientSession session) throws IOException {
        this.session = session;
        channel = session.createSubsystemChannel("netconf");
        channel.open().verify(Wait.TIMEOUT);
        send(new Hello(List.of(Hello.BASE_1_1), Optional.empty()).toBytes());
        hello = receive();
        encoder.use(Framing.CHUNKED);
        decoder.use(Framing.CHUNKED);
    }

    /** Returns the server's hello message. */
    public String hello() {
        return hello;
    }

    /** Sends an operation inside an {@code <rpc>}, and gives the whole reply. */
    public String rpc(String operation) {
        String rpc = "<rpc xmlns='%s' message-id='%d'>%s</rpc>".formatted(Namespaces.BASE, ++messageId, operation);
        send(rpc.getBytes(StandardCharsets.UTF_8));
        String message = receive();
        while (NOTIFICATION.matcher(message).lookingAt()) {
            pendingNotifications.add(message);
            message = receive();
        }
        return message;
    }

    /** Sends {@code <create-subscription>} with these children, and fails if it is refused. */
    public NetconfClient subscribe(String parameters) {
        String reply = rpc("<create-subscription xmlns='%s'>%s</create-subscription>"
                .formatted(Namespaces.NOTIFICATION, parameters));
        if (reply.contains("rpc-error")) {
            throw new IllegalStateException("subscription refused: " + reply);
        }
        return this;
    }

    /** Waits for the next notification. */
    public String notification() {
        return pendingNotifications.isEmpty() ? receive() : pendingNotifications.remove();
    }

    public boolean isOpen() {
        return channel.isOpen();
    }

    @Override
    public void close() {
        session.close(true);
    }

    private void send(byte[] message) {
        ByteBuffer framed = encoder.add(message).take();
        Io.run("could not send", () -> {
            channel.getInvertedIn().write(framed.array(), framed.arrayOffset(), framed.limit());
            channel.getInvertedIn().flush();
        });
    }

    private String receive() {
        Frame frame = decoder.next();
        while (frame == null) {
            decoder.feed(buffer, 0, read());
            frame = decoder.next();
        }
        if (frame instanceof Frame.Message message) {
            return new String(message.bytes(), StandardCharsets.UTF_8);
        }
        throw new IllegalStateException("the server sent " + frame);
    }

    private int read() {
        int count =
                Io.get("nothing from the server", () -> channel.getInvertedOut().read(buffer));
        if (count < 0) {
            throw new IllegalStateException("the server ended the session");
        }
        return count;
    }
}
