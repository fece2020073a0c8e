package io.tocsin.benchmarks.peers;

import io.tocsin.benchmarks.probe.ControlChannel;
import io.tocsin.harness.Karaf;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.framing.FrameEncoder;
import io.tocsin.protocol.framing.Framing;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.simulator.AlarmGenerator;
import io.tocsin.ssh.ChannelWriter;
import io.tocsin.ssh.SshdDefaults;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.channel.ChannelAsyncOutputStream;
import org.apache.sshd.common.channel.RequestHandler;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.channel.ChannelSessionFactory;
import org.apache.sshd.server.keyprovider.SimpleGeneratorHostKeyProvider;

/**
 * Shows the most that MINA SSHD can send. This server does nothing but write one buffer of framed alarms over and over.
 */
public final class RawSshdPeer {
    /** The number of alarms in one write. The size of a round must be a multiple of it. */
    public static final int BATCH = 200;

    private static final Set<ChannelWriter> SUBSCRIBERS = ConcurrentHashMap.newKeySet();

    private RawSshdPeer() {}

    /** Serves the commands {@code port} and {@code send N}. The latter sends N alarms to every subscriber. */
    public static void main(String[] unused) throws IOException {
        FrameEncoder frames = new FrameEncoder();
        frames.use(Framing.CHUNKED);
        for (int i = 1; i <= BATCH; i++) {
            frames.add(AlarmGenerator.notification(Instant.now(), i));
        }
        ByteBuffer batch = frames.take();
        try (SshServer server = server()) {
            ControlChannel.serve(Map.of("port", none -> server.getPort(), "send", events -> send(batch, events)));
        }
    }

    private static String send(ByteBuffer batch, String events) {
        for (int i = 0; i < Integer.parseInt(events) / BATCH; i++) {
            SUBSCRIBERS.forEach(writer -> writer.write(batch.duplicate()));
        }
        return events;
    }

    private static SshServer server() throws IOException {
        SshServer server = SshServer.setUpDefaultServer();
        server.setHost(Karaf.HOST);
        server.setCipherFactories(SshdDefaults.ciphers());
        server.setKeyPairProvider(new SimpleGeneratorHostKeyProvider());
        server.setPasswordAuthenticator((user, password, session) -> password.equals(Karaf.PASSWORD));
        server.setChannelFactories(List.of(new ChannelSessionFactory() {
            @Override
            public Subscriber createChannel(Session session) {
                return new Subscriber();
            }
        }));
        CoreModuleProperties.TCP_NODELAY.set(server, true);
        server.start();
        return server;
    }

    /** Sends a hello to the client, and an {@code <ok/>} for its first request, whatever that is. */
    private static final class Subscriber extends ChannelSession implements ChannelWriter.Listener {
        private boolean helloSent;

        @Override
        protected RequestHandler.Result handleSubsystemParsed(String request, String subsystem) {
            return RequestHandler.Result.ReplySuccess;
        }

        @Override
        protected void doWriteData(byte[] data, int offset, long length) {
            if (!helloSent) {
                helloSent = true;
                asyncOut = new ChannelAsyncOutputStream(this, SshConstants.SSH_MSG_CHANNEL_DATA);
                ChannelWriter writer = new ChannelWriter(asyncOut, this);
                SUBSCRIBERS.add(writer);
                addCloseFutureListener(closed -> SUBSCRIBERS.remove(writer));
                FrameEncoder frames =
                        new FrameEncoder().add(new Hello(List.of(Hello.BASE_1_1), Optional.of("1")).toBytes());
                frames.use(Framing.CHUNKED);
                String ok = "<rpc-reply xmlns='" + Namespaces.BASE + "' message-id='1'><ok/></rpc-reply>";
                writer.write(frames.add(ok.getBytes(StandardCharsets.UTF_8)).take());
            }
        }

        @Override
        public void written() {}

        @Override
        public void failed(Throwable cause) {
            close(true);
        }
    }
}
