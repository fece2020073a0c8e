package io.tocsin.simulator;

import io.tocsin.ssh.BurstSession;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.sshd.common.AttributeRepository.AttributeKey;
import org.apache.sshd.common.channel.Channel;
import org.apache.sshd.common.cipher.BuiltinCiphers;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.io.IoAcceptor;
import org.apache.sshd.common.io.IoConnector;
import org.apache.sshd.common.io.IoSession;
import org.apache.sshd.common.kex.BuiltinDHFactories;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.signature.BuiltinSignatures;
import org.apache.sshd.common.util.Readable;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.server.ServerBuilder;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.auth.keyboard.UserAuthKeyboardInteractiveFactory;
import org.apache.sshd.server.auth.password.UserAuthPasswordFactory;
import org.apache.sshd.server.auth.pubkey.UserAuthPublicKeyFactory;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.channel.ChannelSessionFactory;
import org.apache.sshd.server.command.Command;
import org.apache.sshd.server.session.ServerSessionImpl;
import org.apache.sshd.server.session.SessionFactory;
import org.apache.sshd.server.subsystem.SubsystemFactory;

/** Manages a device's SSH connections, both accepted and dialled, and simulates failures of its link. */
final class DeviceNetwork extends SessionFactory {
    static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private static final AttributeKey<DeviceAgent> AGENT = new AttributeKey<>();
    private static final long REDIAL_MILLIS = 250;

    enum State {
        UP,
        CUT,
        SILENT
    }

    /** Opens session channels, as many as the device allows. */
    static final class SessionChannelFactory extends ChannelSessionFactory {
        private static final AttributeKey<Channel> LAST_CHANNEL = new AttributeKey<>();

        @Override
        @SuppressWarnings("NullAway") // Null is how SSHD is told to refuse a channel.
        public Channel createChannel(Session session) {
            Channel last = session.getAttribute(LAST_CHANNEL);
            if (session.getAttribute(AGENT).profile().has(Quirk.ONE_CHANNEL) && last != null && last.isOpen()) {
                return null;
            }
            Channel channel = new ChannelSession();
            session.setAttribute(LAST_CHANNEL, channel);
            return channel;
        }
    }

    /** Creates the {@code netconf} subsystem of RFC 6242 section 3. */
    static final class NetconfSubsystemFactory implements SubsystemFactory {
        @Override
        public String getName() {
            return "netconf";
        }

        @Override
        public Command createSubsystem(ChannelSession channel) {
            return new DeviceSubsystem(channel.getSession().getAttribute(AGENT));
        }
    }

    private final DeviceAgent agent;
    private final IoAcceptor acceptor;
    private final IoConnector connector;
    private final int port;
    private final Set<IoSession> connections = ConcurrentHashMap.newKeySet();
    private final AtomicInteger loginAttempts = new AtomicInteger();
    private volatile State state = State.UP;

    DeviceNetwork(SshServer server, DeviceAgent agent) throws IOException {
        super(server);
        this.agent = agent;
        connector = server.getIoServiceFactory().createConnector(this);
        acceptor = server.getIoServiceFactory().createAcceptor(this);
        acceptor.bind(new InetSocketAddress(LOOPBACK, agent.profile().access().port()));
        port = ((InetSocketAddress) acceptor.getBoundAddresses().iterator().next()).getPort();
    }

    int port() {
        return port;
    }

    int connections() {
        return connections.size();
    }

    int loginAttempts() {
        return loginAttempts.get();
    }

    /**
     * Changes the state of the link. Restoring a silent link closes its connections, because they have missed bytes.
     */
    void setState(State next) {
        if (next == State.CUT || (state == State.SILENT && next == State.UP)) {
            state = State.CUT;
            connections.forEach(connection -> connection.close(true));
        }
        state = next;
        agent.mute(next == State.SILENT);
    }

    /** Keeps a persistent call-home connection (RFC 8071 section 4.1), dialling again whenever it fails or ends. */
    void callHome(int collectorPort) {
        if (connector.isClosing()) {
            return;
        }
        if (state != State.UP) {
            redial(collectorPort);
            return;
        }
        connector
                .connect(new InetSocketAddress(LOOPBACK, collectorPort), null, null)
                .addListener(call -> {
                    if (call.isConnected()) {
                        call.getSession().addCloseFutureListener(ended -> redial(collectorPort));
                    } else {
                        redial(collectorPort);
                    }
                });
    }

    private void redial(int collectorPort) {
        agent.runLater(TimeUnit.MILLISECONDS.toNanos(REDIAL_MILLIS), () -> callHome(collectorPort));
    }

    void close() {
        setState(State.CUT);
        acceptor.close(true);
        connector.close(true);
    }

    @Override
    public void sessionCreated(IoSession connection) throws Exception {
        super.sessionCreated(connection);
        connections.add(connection);
        connection.addCloseFutureListener(closed -> connections.remove(connection));
        if (state == State.CUT) {
            connection.close(true);
        }
    }

    @Override
    public void messageReceived(IoSession connection, Readable bytes) throws Exception {
        if (state == State.UP) {
            super.messageReceived(connection, bytes);
        }
    }

    @Override
    protected ServerSessionImpl doCreateSession(IoSession connection) throws Exception {
        return new BurstSession(getServer(), connection);
    }

    @Override
    protected ServerSessionImpl setupSession(ServerSessionImpl session) {
        DeviceProfile profile = agent.profile();
        session.setAttribute(AGENT, agent);
        session.setKeyPairProvider(KeyPairProvider.wrap(profile.access().hostKey()));
        offerLogin(session, profile.access());
        if (profile.has(Quirk.LEGACY_ALGORITHMS)) {
            offerLegacyAlgorithms(session);
        }
        if (profile.has(Quirk.JUNOS_PREAMBLE)) {
            CoreModuleProperties.SERVER_EXTRA_IDENTIFICATION_LINES.set(
                    session, "MSG-ID: DEVICE-CONN-INFO|MSG-VER: V1|DEVICE-ID: simulated");
        }
        return session;
    }

    private void offerLogin(ServerSessionImpl session, DeviceProfile.Access access) {
        session.setUserAuthFactories(List.of(
                switch (access.login()) {
                    case PASSWORD -> UserAuthPasswordFactory.INSTANCE;
                    case KEYBOARD_INTERACTIVE -> UserAuthKeyboardInteractiveFactory.INSTANCE;
                    case PUBLIC_KEY -> UserAuthPublicKeyFactory.INSTANCE;
                }));
        session.setPasswordAuthenticator(
                (user, password, from) -> countAttemptAndCheckUser(user) && password.equals(access.password()));
        session.setPublickeyAuthenticator((user, key, from) -> countAttemptAndCheckUser(user)
                && access.authorizedKey()
                        .filter(known -> KeyUtils.compareKeys(known, key))
                        .isPresent());
    }

    private boolean countAttemptAndCheckUser(String user) {
        loginAttempts.incrementAndGet();
        return user.equals(agent.profile().access().username());
    }

    @SuppressWarnings("deprecation")
    private static void offerLegacyAlgorithms(ServerSessionImpl session) {
        session.setKeyExchangeFactories(List.of(ServerBuilder.DH2KEX.apply(BuiltinDHFactories.dhg14)));
        session.setSignatureFactories(List.of(BuiltinSignatures.rsa));
        session.setCipherFactories(List.of(BuiltinCiphers.aes128cbc));
    }
}
