package io.tocsin.southbound.ssh;

import io.tocsin.southbound.run.CollectorThreads;
import io.tocsin.southbound.run.HostResolver;
import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.channels.AsynchronousChannelGroup;
import java.nio.channels.AsynchronousServerSocketChannel;
import java.nio.channels.AsynchronousSocketChannel;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import org.apache.sshd.client.ClientBuilder;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.keyverifier.RejectAllServerKeyVerifier;
import org.apache.sshd.common.channel.RequestHandler;
import org.apache.sshd.common.io.IoHandler;
import org.apache.sshd.common.io.nio2.Nio2Service;
import org.apache.sshd.common.io.nio2.Nio2Session;
import org.apache.sshd.common.kex.extension.DefaultClientKexExtensionHandler;
import org.apache.sshd.common.kex.extension.parser.HostBoundPubkeyAuthentication;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.common.session.ConnectionService;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.core.CoreModuleProperties;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds the SSHD client, the sockets' threads and the name resolver, which all connections share. Tocsin opens the
 * sockets itself and hands them to SSHD. SSHD's own connector blocks one of a few threads for each attempt, so a
 * handful of unreachable devices would hold up the rest. This way a call home is also no different from any other
 * connection.
 */
public final class SshClientRuntime implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SshClientRuntime.class);

    /** A large window costs no memory, because a connection that has to pause stops reading its socket. */
    private static final long WINDOW_BYTES = 8L << 20;

    /**
     * Declines every global request. Any answer satisfies a device's keepalive, and SSHD would log a warning for each
     * request that it does not know.
     */
    private static final RequestHandler<ConnectionService> DECLINE =
            (service, request, wantsReply, data) -> RequestHandler.Result.ReplyFailure;

    /** Tocsin sends little. Without this limit, the kernel would hold megabytes for each device that does not read. */
    private static final int SEND_BUFFER_BYTES = 32 << 10;

    private final CollectorThreads threads;
    private final SshClient client;
    private final HostResolver resolver = new HostResolver();
    private final ExecutorService ioThreads;
    private final AsynchronousChannelGroup sockets;

    /** Creates the client. The thread's context class loader must be SSHD's. */
    public SshClientRuntime(CollectorThreads threads) throws IOException {
        this.threads = threads;
        client = ClientBuilder.builder()
                .serverKeyVerifier(RejectAllServerKeyVerifier.INSTANCE)
                .channelFactories(List.of())
                .globalRequestHandlers(List.of(DECLINE))
                .build();
        client.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
        client.setServiceFactories(SshClient.DEFAULT_SERVICE_FACTORIES);
        client.setUserAuthFactories(PasswordExchange.METHODS);
        client.setKexExtensionHandler(new QuietExtensions());
        client.setScheduledExecutorService(threads.timer());

        CoreModuleProperties.PASSWORD_PROMPTS.set(client, 1);
        CoreModuleProperties.IDLE_TIMEOUT.set(client, Duration.ZERO);
        CoreModuleProperties.WINDOW_SIZE.set(client, WINDOW_BYTES);
        ioThreads =
                CollectorThreads.pool("tocsin-device-io", Runtime.getRuntime().availableProcessors() + 1);
        sockets = AsynchronousChannelGroup.withThreadPool(ioThreads);
    }

    SshClient client() {
        return client;
    }

    AsynchronousSocketChannel socket() throws IOException {
        return AsynchronousSocketChannel.open(sockets);
    }

    AsynchronousServerSocketChannel serverSocket() throws IOException {
        return AsynchronousServerSocketChannel.open(sockets);
    }

    Nio2Session wrap(AsynchronousSocketChannel socket, IoHandler handler) throws IOException {
        socket.setOption(StandardSocketOptions.TCP_NODELAY, true);
        socket.setOption(StandardSocketOptions.SO_SNDBUF, SEND_BUFFER_BYTES);
        Nio2Service owner = new Nio2Service(client, handler, sockets, threads.workers()) {};
        return new Nio2Session(owner, client, handler, socket, null);
    }

    HostResolver resolver() {
        return resolver;
    }

    /** Closes every socket that is still open. */
    @Override
    public void close() {
        try {
            sockets.shutdownNow();
        } catch (IOException e) {
            LOG.warn("Could not close all connections to devices", e);
        }
        CollectorThreads.await(ioThreads);
        resolver.close();
    }

    /** Leaves out the extension for SSH agents, which Tocsin has none of, and which SSHD logs at each connection. */
    private static final class QuietExtensions extends DefaultClientKexExtensionHandler {
        @Override
        public boolean handleKexExtensionRequest(Session session, int index, int count, String name, byte[] data)
                throws IOException {
            return name.equals(HostBoundPubkeyAuthentication.NAME)
                    || super.handleKexExtensionRequest(session, index, count, name, data);
        }
    }
}
