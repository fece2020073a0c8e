package io.tocsin.northbound.ssh;

import io.tocsin.northbound.session.NetconfServer;
import io.tocsin.runtime.Threads;
import io.tocsin.servercore.config.ServerSettings;
import io.tocsin.servercore.login.UserLogins;
import io.tocsin.ssh.SshdDefaults;
import java.io.IOException;
import java.security.KeyPair;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.function.Supplier;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.auth.password.UserAuthPasswordFactory;
import org.apache.sshd.server.auth.pubkey.UserAuthPublicKeyFactory;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.command.Command;
import org.apache.sshd.server.forward.RejectAllForwardingFilter;
import org.apache.sshd.server.subsystem.SubsystemFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Listens on one address and offers the subsystem {@code netconf}: no shell, no commands, no forwarding. */
public final class SshEndpoint implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SshEndpoint.class);

    /** Logins run on these threads too, and a realm may be slow. */
    private static final int THREADS = Math.max(4, Runtime.getRuntime().availableProcessors());

    /** Requests are small, and each channel can buffer this much of them. */
    private static final long WINDOW = 256 << 10;

    private static final int CHANNELS_PER_CONNECTION = 64;
    private static final int BACKLOG = 1024;

    private final SshServer sshd = SshServer.setUpDefaultServer();
    private final ScheduledThreadPoolExecutor timer =
            Threads.scheduler(1, SshdDefaults.threads("tocsin-netconf-timer"));

    private SshEndpoint(NetconfServer server, UserLogins users, KeyPair hostKey, Supplier<ServerSettings> settings) {
        SshdDefaults.useThreads(sshd, "tocsin-netconf-io", THREADS);
        timer.setRemoveOnCancelPolicy(true);
        sshd.setScheduledExecutorService(timer);
        sshd.setHost(settings.get().host());
        sshd.setPort(settings.get().port());
        sshd.setKeyPairProvider(KeyPairProvider.wrap(hostKey));
        sshd.setCipherFactories(SshdDefaults.ciphers());

        JaasAuthenticator logins =
                new JaasAuthenticator(users, () -> settings.get().realm());
        sshd.setUserAuthFactories(List.of(UserAuthPublicKeyFactory.INSTANCE, UserAuthPasswordFactory.INSTANCE));
        sshd.setPasswordAuthenticator(logins::byPassword);
        sshd.setPublickeyAuthenticator(logins::byKey);

        IdleConnectionLimiter connections = new IdleConnectionLimiter(settings, timer);
        sshd.setSessionFactory(new QuietSessionFactory(sshd));
        sshd.addSessionListener(connections);
        sshd.setForwardingFilter(RejectAllForwardingFilter.INSTANCE);
        UnknownRequests.declineQuietly(sshd);
        sshd.setSubsystemFactories(List.of(new Subsystem(server, connections)));

        // A subscription may be quiet, and a client may stop reading, for any length of time.
        CoreModuleProperties.IDLE_TIMEOUT.set(sshd, Duration.ZERO);
        CoreModuleProperties.NIO2_READ_TIMEOUT.set(sshd, Duration.ZERO);
        CoreModuleProperties.NIO2_MIN_WRITE_TIMEOUT.set(sshd, Duration.ZERO);
        CoreModuleProperties.SOCKET_KEEPALIVE.set(sshd, true);
        CoreModuleProperties.TCP_NODELAY.set(sshd, true);
        CoreModuleProperties.SOCKET_BACKLOG.set(sshd, BACKLOG);
        CoreModuleProperties.WINDOW_SIZE.set(sshd, WINDOW);
        CoreModuleProperties.MAX_CONCURRENT_CHANNELS.set(sshd, CHANNELS_PER_CONNECTION);
        setLoginTimeout(settings.get().loginTimeout());
    }

    /** Starts to listen where the settings say. */
    public static SshEndpoint open(
            NetconfServer server, UserLogins users, KeyPair hostKey, Supplier<ServerSettings> settings)
            throws Exception {
        return SshdDefaults.withClassLoader(() -> {
            SshEndpoint endpoint = new SshEndpoint(server, users, hostKey, settings);
            try {
                endpoint.sshd.start();
            } catch (IOException | RuntimeException e) {
                endpoint.close();
                throw e;
            }
            LOG.info(
                    "The NETCONF server listens on {} with host key {}",
                    endpoint.address(),
                    KeyUtils.getFingerPrint(hostKey.getPublic()));
            return endpoint;
        });
    }

    /** Returns the address that it listens on, as {@code host:port}. */
    public String address() {
        return sshd.getHost() + ":" + sshd.getPort();
    }

    /** Sets how long a client may take to log in. */
    public void setLoginTimeout(Duration time) {
        CoreModuleProperties.AUTH_TIMEOUT.set(sshd, time);
    }

    @Override
    public void close() {
        try {
            sshd.stop(true);
        } catch (IOException e) {
            LOG.warn("The NETCONF server did not stop in good order", e);
        }
        timer.shutdownNow();
    }

    private record Subsystem(NetconfServer server, IdleConnectionLimiter connections) implements SubsystemFactory {
        @Override
        public String getName() {
            return "netconf";
        }

        @Override
        public @Nullable Command createSubsystem(ChannelSession channel) {
            Optional<NetconfSubsystem> opened = NetconfSubsystem.open(channel, server, connections);
            if (opened.isEmpty()) {
                connections.refuse(channel.getSession());
            }
            return opened.orElse(null);
        }
    }
}
