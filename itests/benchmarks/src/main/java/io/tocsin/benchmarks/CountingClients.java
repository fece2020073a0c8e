package io.tocsin.benchmarks;

import io.tocsin.benchmarks.probe.DeliveryCounter;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.framing.Frame;
import io.tocsin.protocol.framing.FrameDecoder;
import io.tocsin.protocol.framing.FrameEncoder;
import io.tocsin.protocol.framing.Framing;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.ssh.ChannelReader;
import io.tocsin.ssh.SshdDefaults;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.channel.ChannelSubsystem;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.channel.StreamingChannel;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.common.util.buffer.ByteArrayBuffer;
import org.apache.sshd.core.CoreModuleProperties;

/** A set of NETCONF clients, each with its own SSH connection, that only count the alarms that they receive. */
final class CountingClients implements Closeable {
    private static final byte[] LAST_LEAF = "</sequence>".getBytes(StandardCharsets.US_ASCII);

    private final SshClient ssh = SshClient.setUpDefaultClient();
    private final DeliveryCounter counter = new DeliveryCounter();
    private final int port;

    CountingClients(int port) {
        this.port = port;
        ssh.setCipherFactories(SshdDefaults.ciphers());
        ssh.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
        ssh.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
        // The server is the benchmark's own, and made its key as it started.
        ssh.setServerKeyVerifier((session, address, key) -> true);
        CoreModuleProperties.TCP_NODELAY.set(ssh, true);
        ssh.start();
    }

    ClientSession logIn() throws IOException {
        ClientSession session =
                ssh.connect(Karaf.ADMIN, Karaf.HOST, port).verify(Wait.TIMEOUT).getSession();
        session.addPasswordIdentity(Karaf.PASSWORD);
        session.auth().verify(Wait.TIMEOUT);
        return session;
    }

    /** Returns when a {@code create-subscription} with these parameters has been accepted on a new channel. */
    Closeable subscribe(ClientSession session, String parameters) throws Exception {
        ChannelSubsystem channel = session.createSubsystemChannel("netconf");
        channel.setStreaming(StreamingChannel.Streaming.Async);
        channel.open().verify(Wait.TIMEOUT);
        Listener listener = new Listener();
        new ChannelReader(channel.getAsyncOut(), listener).resume();
        FrameEncoder frames = new FrameEncoder().add(new Hello(List.of(Hello.BASE_1_1), Optional.empty()).toBytes());
        frames.use(Framing.CHUNKED);
        String request = "<rpc xmlns='" + Namespaces.BASE + "' message-id='1'><create-subscription xmlns='"
                + Namespaces.NOTIFICATION + "'>" + parameters + "</create-subscription></rpc>";
        ByteBuffer framed = frames.add(request.getBytes(StandardCharsets.UTF_8)).take();
        byte[] bytes = new byte[framed.remaining()];
        framed.get(bytes);
        channel.getAsyncIn().writeBuffer(new ByteArrayBuffer(bytes)).verify(Wait.TIMEOUT);
        String reply = listener.reply.get(Wait.TIMEOUT.toSeconds(), TimeUnit.SECONDS);
        if (!reply.contains("ok/>")) {
            throw new IOException("the subscription was refused: " + reply);
        }
        return channel;
    }

    /** Waits until all clients together have had exactly this many more alarms. */
    void awaitEvents(long alarms) {
        counter.awaitEvents(alarms);
    }

    @Override
    public void close() {
        ssh.stop();
    }

    private final class Listener implements ChannelReader.Listener {
        private final FrameDecoder frames = new FrameDecoder(1 << 20);
        private final CompletableFuture<String> reply = new CompletableFuture<>();
        private boolean helloReceived;

        @Override
        public void received(byte[] data, int offset, int length) {
            frames.feed(data, offset, length);
            int alarms = 0;
            while (frames.next() instanceof Frame.Message message) {
                if (!helloReceived) {
                    helloReceived = true;
                    frames.use(Framing.CHUNKED);
                } else if (!reply.isDone()) {
                    reply.complete(new String(message.bytes(), StandardCharsets.UTF_8));
                } else if (isAlarm(message.bytes())) {
                    alarms++;
                }
            }
            counter.add(alarms);
        }

        @Override
        public void ended(Optional<Throwable> cause) {
            reply.completeExceptionally(new IOException("the server hung up", cause.orElse(null)));
        }
    }

    /**
     * Recognises an alarm by its last leaf, which two end tags follow. Reading no more than that keeps the client from
     * being the bottleneck.
     */
    private static boolean isAlarm(byte[] message) {
        int position = message.length - "</notification>".length() - 1;
        while (position > LAST_LEAF.length && message[position] != '<') {
            position--;
        }
        return Arrays.equals(message, position - LAST_LEAF.length, position, LAST_LEAF, 0, LAST_LEAF.length);
    }
}
