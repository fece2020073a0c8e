package io.tocsin.southbound;

import static io.tocsin.southbound.CollectorFixture.waitUntil;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.Hello;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.server.Environment;
import org.apache.sshd.server.ExitCallback;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.channel.ChannelDataReceiver;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.channel.ChannelSessionAware;
import org.apache.sshd.server.command.Command;
import org.apache.sshd.server.subsystem.SubsystemFactory;

/** A device behind real SSH that sends exactly what a test tells it to, with one SSH packet for each write. */
final class ScriptedDevice implements AutoCloseable {
    static final String END = "]]>]]>";

    private static final Pattern MESSAGE_ID = Pattern.compile("message-id=\"(\\d+)\"");
    private static final int TIMEOUT_SECONDS = 60;

    private final SshServer server = SshServer.setUpDefaultServer();
    private final BlockingQueue<DeviceSession> sessions = new LinkedBlockingQueue<>();

    /** Starts the device. The lines of the preamble are sent ahead of the SSH banner. */
    ScriptedDevice(String... preamble) throws IOException, GeneralSecurityException {
        server.setHost("127.0.0.1");
        server.setKeyPairProvider(
                KeyPairProvider.wrap(KeyUtils.generateKeyPair(KeyPairProvider.ECDSA_SHA2_NISTP256, 256)));
        server.setPasswordAuthenticator((user, password, sshSession) -> password.equals("scripted"));
        server.setSubsystemFactories(List.of(new SubsystemFactory() {
            @Override
            public String getName() {
                return "netconf";
            }

            @Override
            public Command createSubsystem(ChannelSession channel) {
                return new DeviceSession();
            }
        }));
        CoreModuleProperties.TCP_NODELAY.set(server, true);
        if (preamble.length > 0) {
            CoreModuleProperties.SERVER_EXTRA_IDENTIFICATION_LINES.set(server, String.join("|", preamble));
        }
        server.start();
    }

    static String hello(String... capabilities) {
        return "<hello xmlns='" + Namespaces.BASE + "'><capabilities><capability>"
                + String.join("</capability><capability>", capabilities) + "</capability></capabilities></hello>";
    }

    /** Frames ASCII text as one chunk, whose header claims so many bytes more than it has. */
    static String chunked(String ascii, int missingBytes) {
        return "\n#" + (ascii.length() + missingBytes) + "\n" + ascii + "\n##\n";
    }

    static String error(String tag, String message) {
        return "<rpc-error><error-tag>" + tag + "</error-tag><error-message>" + message
                + "</error-message></rpc-error>";
    }

    static String error(String tag) {
        return "<rpc-error><error-tag>" + tag + "</error-tag></rpc-error>";
    }

    Map<String, String> configuration() {
        return Map.of("host", "127.0.0.1", "port", "" + server.getPort(), "username", "u", "password", "scripted");
    }

    /** Gives the SSH server, for a test to change how it logs users in and opens sessions. */
    SshServer server() {
        return server;
    }

    /** Serves NETCONF only as this command, and no longer as a subsystem. */
    void serveOnlyCommand(String command) {
        server.setSubsystemFactories(List.of());
        server.setCommandFactory((channel, asked) -> {
            if (!asked.equals(command)) {
                throw new IOException("unknown command");
            }
            return new DeviceSession();
        });
    }

    /** Waits for the next NETCONF session that the collector opens. */
    DeviceSession accept() throws InterruptedException {
        return Objects.requireNonNull(sessions.poll(TIMEOUT_SECONDS, TimeUnit.SECONDS), "no session was opened");
    }

    /** Waits for the next session, and sends it a hello with base 1.0. */
    DeviceSession acceptWithHello() throws InterruptedException, IOException {
        DeviceSession session = accept();
        session.send(hello(Hello.BASE_1_0, Hello.NOTIFICATION));
        return session;
    }

    @Override
    public void close() throws IOException {
        server.stop(true);
    }

    /** The device's side of one NETCONF session. */
    final class DeviceSession implements Command, ChannelSessionAware {
        private final StringBuffer received = new StringBuffer();
        private OutputStream out;
        private OutputStream stderr;
        private ChannelSession channel;
        private String messageId = "";

        void write(byte[] bytes) throws IOException {
            out.write(bytes);
            out.flush();
        }

        void write(String text) throws IOException {
            write(text.getBytes(UTF_8));
        }

        void writeStderr(String text) throws IOException {
            stderr.write(text.getBytes(UTF_8));
            stderr.flush();
        }

        void closeChannel() {
            channel.close(false);
        }

        void closeConnection() {
            channel.getSession().close(false);
        }

        Object connection() {
            return channel.getSession();
        }

        /** Waits until the collector has sent the text, and returns all that it has sent and no request has taken. */
        String awaitSent(String text) {
            return waitUntil("the collector sends " + text).until(received::toString, all -> all.contains(text));
        }

        void replyChunked(String body) throws IOException {
            write(chunked(replyOf(body), 0));
        }

        /** Lists no streams and accepts the subscription, in chunks. */
        DeviceSession subscribedChunked() throws IOException {
            send(hello(Hello.BASE_1_1, Hello.NOTIFICATION));
            while (request().contains("<get>")) {
                replyChunked("<data/>");
            }
            replyChunked("<ok/>");
            return this;
        }

        /** Sends a message in the framing of base 1.0. */
        void send(String message) throws IOException {
            write(message + END);
        }

        /** Waits for the next request. */
        String request() {
            int end = waitUntil("a request comes").until(() -> received.indexOf("</rpc>"), at -> at >= 0);
            String request = received.substring(received.indexOf("<rpc "), end);
            received.delete(0, end + 1);
            messageId = MESSAGE_ID
                    .matcher(request)
                    .results()
                    .findFirst()
                    .orElseThrow()
                    .group(1);
            return request;
        }

        /** Builds the reply to the last request, without sending it. */
        String replyOf(String body) {
            return "<rpc-reply xmlns='" + Namespaces.BASE + "' message-id='" + messageId + "'>" + body + "</rpc-reply>";
        }

        void reply(String body) throws IOException {
            send(replyOf(body));
        }

        /** Answers each discovery request with no streams, and returns the first other request. */
        String subscription() throws IOException {
            String request = request();
            for (; request.contains("<get>"); request = request()) {
                reply("<data/>");
            }
            return request;
        }

        DeviceSession subscribed() throws IOException {
            subscription();
            reply("<ok/>");
            return this;
        }

        @Override
        public void setChannelSession(ChannelSession channel) {
            this.channel = channel;
            channel.setDataReceiver(new ChannelDataReceiver() {
                @Override
                public int data(ChannelSession from, byte[] data, int offset, int length) {
                    received.append(new String(data, offset, length, UTF_8));
                    return length;
                }

                @Override
                public void close() {}
            });
        }

        @Override
        public void start(ChannelSession channel, Environment environment) {
            sessions.add(this);
        }

        @Override
        public void setOutputStream(OutputStream stream) {
            out = stream;
        }

        @Override
        public void setInputStream(InputStream unused) {}

        @Override
        public void setErrorStream(OutputStream stream) {
            stderr = stream;
        }

        @Override
        public void setExitCallback(ExitCallback unused) {}

        @Override
        public void destroy(ChannelSession channel) {}
    }
}
