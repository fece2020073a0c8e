package io.tocsin.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.framing.Frame;
import io.tocsin.protocol.framing.FrameDecoder;
import io.tocsin.protocol.framing.FrameEncoder;
import io.tocsin.protocol.framing.Framing;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.protocol.rpc.Rpc;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.ssh.SshdDefaults;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.channel.ChannelSubsystem;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;

/** A plain, blocking NETCONF client. */
final class TestClient {
    static final Duration TIMEOUT = Duration.ofSeconds(60);

    final Hello hello;
    final Framing framing;

    private final ChannelSubsystem channel;
    private final FrameDecoder decoder = new FrameDecoder(1 << 20);
    private final FrameEncoder encoder = new FrameEncoder();
    private final byte[] buffer = new byte[1 << 16];

    TestClient(ClientSession session) throws Exception {
        channel = session.createSubsystemChannel("netconf");
        channel.open().verify(TIMEOUT);
        Hello clientHello = new Hello(List.of(Hello.BASE_1_0, Hello.BASE_1_1), Optional.empty());
        hello = Hello.read(Xml.parse(next()));
        send(clientHello.toBytes());
        framing = clientHello.framingWith(hello).orElseThrow();
        decoder.use(framing);
        encoder.use(framing);
    }

    static SshClient startSsh() {
        SshClient ssh = SshClient.setUpDefaultClient();
        ssh.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
        ssh.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
        ssh.setCipherFactories(SshdDefaults.ciphers());
        ssh.start();
        return ssh;
    }

    static ClientSession connect(SshClient ssh, SimulatedDevice device) throws IOException {
        return ssh.connect(device.username(), device.host(), device.port())
                .verify(TIMEOUT)
                .getSession();
    }

    static ClientSession logIn(SshClient ssh, SimulatedDevice device) throws IOException {
        ClientSession session = connect(ssh, device);
        session.addPasswordIdentity(device.password());
        session.auth().verify(TIMEOUT);
        return session;
    }

    /** Sends a request and returns the next message, which is the reply unless notifications are on their way. */
    String rpc(String operation) throws IOException {
        send(Rpc.request(1).raw(operation).toBytes());
        return next();
    }

    String create(String parameters) throws IOException {
        return rpc("<create-subscription xmlns='" + Namespaces.NOTIFICATION + "'>" + parameters
                + "</create-subscription>");
    }

    String establish(String namespace, String parameters) throws IOException {
        return rpc("<establish-subscription xmlns='" + namespace + "' xmlns:yp='" + Namespaces.YANG_PUSH + "'>"
                + parameters + "</establish-subscription>");
    }

    String next() throws IOException {
        return new String(((Frame.Message) nextFrame()).bytes(), UTF_8);
    }

    List<String> next(int count) throws IOException {
        List<String> messages = new ArrayList<>();
        while (messages.size() < count) {
            messages.add(next());
        }
        return messages;
    }

    Frame nextFrame() throws IOException {
        Frame frame = decoder.next();
        while (frame == null) {
            int length = channel.getInvertedOut().read(buffer);
            if (length < 0) {
                throw new EOFException();
            }
            decoder.feed(buffer, 0, length);
            frame = decoder.next();
        }
        return frame;
    }

    private void send(byte[] message) throws IOException {
        ByteBuffer framed = encoder.add(message).take();
        channel.getInvertedIn().write(framed.array(), 0, framed.limit());
        channel.getInvertedIn().flush();
    }
}
