package io.tocsin.ssh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.hamcrest.Matchers.is;

import java.io.ByteArrayOutputStream;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.channel.ChannelSubsystem;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.channel.ChannelAsyncOutputStream;
import org.apache.sshd.common.channel.RequestHandler;
import org.apache.sshd.common.channel.StreamingChannel;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.channel.ChannelSessionFactory;
import org.apache.sshd.server.keyprovider.SimpleGeneratorHostKeyProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A writer on a real server, and a reader on a real client. */
@Timeout(120)
class ChannelTest implements ChannelReader.Listener, ChannelWriter.Listener {
    private static final Duration TIMEOUT = Duration.ofSeconds(60);
    private static final int WINDOW = 100_000;

    private final SshServer server = SshServer.setUpDefaultServer();
    private final SshClient client = SshClient.setUpDefaultClient();
    private final BareChannel serverChannel = new BareChannel();
    private final ByteArrayOutputStream received = new ByteArrayOutputStream();
    private final AtomicInteger written = new AtomicInteger();
    private final CompletableFuture<Optional<Throwable>> ended = new CompletableFuture<>();
    private final CompletableFuture<Throwable> failed = new CompletableFuture<>();
    private volatile Runnable onReceipt = () -> {};
    private ClientSession session;
    private ChannelReader reader;
    private volatile ChannelWriter writer;

    private final class BareChannel extends ChannelSession {
        @Override
        protected RequestHandler.Result handleSubsystemParsed(String request, String subsystem) {
            asyncOut = new ChannelAsyncOutputStream(this, SshConstants.SSH_MSG_CHANNEL_DATA);
            writer = new ChannelWriter(asyncOut, ChannelTest.this);
            return RequestHandler.Result.ReplySuccess;
        }

        void endOfFile() throws Exception {
            sendEof();
        }
    }

    /** A subclass may change the server and the client before they start. */
    void prepare(SshServer unstartedServer, SshClient unstartedClient) {}

    @BeforeEach
    void connect() throws Exception {
        String loopback = InetAddress.getLoopbackAddress().getHostAddress();
        SimpleGeneratorHostKeyProvider key = new SimpleGeneratorHostKeyProvider();
        key.setKeySize(256);
        SshdDefaults.useThreads(server, "tocsin-test", 1);
        server.setHost(loopback);
        server.setKeyPairProvider(key);
        server.setPasswordAuthenticator((user, password, from) -> true);
        server.setChannelFactories(List.of(new ChannelSessionFactory() {
            @Override
            public ChannelSession createChannel(Session on) {
                return serverChannel;
            }
        }));

        client.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
        client.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
        client.setCipherFactories(SshdDefaults.ciphers());
        CoreModuleProperties.WINDOW_SIZE.set(client, (long) WINDOW);
        prepare(server, client);
        server.start();
        client.start();
        session = client.connect("user", loopback, server.getPort())
                .verify(TIMEOUT)
                .getSession();
        session.addPasswordIdentity("any");
        session.auth().verify(TIMEOUT);
        ChannelSubsystem near = session.createSubsystemChannel("test");
        near.setStreaming(StreamingChannel.Streaming.Async);
        near.open().verify(TIMEOUT);
        reader = new ChannelReader(near.getAsyncOut(), this);
        await().atMost(TIMEOUT).until(() -> writer != null);
    }

    @AfterEach
    void disconnect() throws Exception {
        client.close();
        server.close();
    }

    @Override
    public void received(byte[] data, int offset, int length) {
        received.write(data, offset, length);
        onReceipt.run();
    }

    @Override
    public void ended(Optional<Throwable> cause) {
        ended.complete(cause);
    }

    @Override
    public void written() {
        written.incrementAndGet();
    }

    @Override
    public void failed(Throwable cause) {
        failed.complete(cause);
    }

    private static byte[] randomBytes(int length) {
        byte[] bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return bytes;
    }

    private void assertReceives(byte[] expected) {
        await().atMost(TIMEOUT).until(() -> received.size() >= expected.length && writer.pendingBytes() == 0);
        assertThat(Arrays.mismatch(received.toByteArray(), expected)).isEqualTo(-1);
    }

    @Test
    void buffersOfEverySizeArriveInOrderThroughKeyExchanges() throws Exception {
        byte[] all = randomBytes(4 << 20);
        Random random = new Random(1);
        reader.resume();
        int buffers = 0;
        for (int at = 0; at < all.length; buffers++) {
            int length = Math.min(all.length - at, 1 + random.nextInt(1 << random.nextInt(18)));
            writer.write(ByteBuffer.wrap(all, at, length).slice());
            at += length;
            if (buffers % 200 == 0) {
                session.reExchangeKeys().verify(TIMEOUT);
            }
        }
        assertReceives(all);
        await().atMost(TIMEOUT).untilAtomic(written, is(buffers));
    }

    @Test
    void aPausedReaderHoldsTheWriterBack() {
        byte[] all = randomBytes(10 * WINDOW);
        writer.write(ByteBuffer.wrap(all));
        await().atMost(TIMEOUT).until(() -> serverChannel.getRemoteWindow().getSize() == 0);
        assertThat(writer.pendingBytes()).isEqualTo(all.length);
        assertThat(received.size()).isZero();

        onReceipt = () -> {
            reader.pause();
            CompletableFuture.runAsync(reader::resume);
        };
        reader.resume();

        assertReceives(all);
    }

    @Test
    void whatCameBeforeTheCloseIsStillRead() throws Exception {
        byte[] all = randomBytes(WINDOW / 2);
        writer.write(ByteBuffer.wrap(all));
        await().atMost(TIMEOUT).until(() -> written.get() == 1);
        serverChannel.close(false).await(TIMEOUT);

        reader.resume();

        assertThat(ended).succeedsWithin(TIMEOUT).isEqualTo(Optional.empty());
        assertReceives(all);
    }

    @Test
    void endOfFileEndsTheReadingThoughTheChannelStaysOpen() throws Exception {
        reader.resume();
        serverChannel.endOfFile();
        assertThat(ended).succeedsWithin(TIMEOUT).isEqualTo(Optional.empty());
    }

    @Test
    void whateverTheListenerThrowsEndsTheReading() {
        Error thrown = new OutOfMemoryError("in a test");
        onReceipt = () -> {
            throw thrown;
        };
        reader.resume();
        writer.write(ByteBuffer.wrap(randomBytes(1)));
        assertThat(ended).succeedsWithin(TIMEOUT).isEqualTo(Optional.of(thrown));
    }

    @Test
    void aLostConnectionFailsTheWriterThatWaitsForItsWindow() {
        writer.write(ByteBuffer.wrap(randomBytes(10 * WINDOW)));
        session.close(true);
        assertThat(failed).succeedsWithin(TIMEOUT).isNotNull();
        assertThat(written).hasValue(0);
    }

    @Test
    void namedThreadsEndWithTheirServer() throws Exception {
        assertThat(hasNamedThread()).isTrue();
        server.close();
        await().atMost(TIMEOUT).until(() -> !hasNamedThread());
    }

    private static boolean hasNamedThread() {
        return Thread.getAllStackTraces().keySet().stream()
                .anyMatch(thread -> thread.getName().startsWith("tocsin-test-"));
    }
}
