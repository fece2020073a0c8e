package io.tocsin.southbound.ssh;

import io.tocsin.api.Event;
import io.tocsin.runtime.Failures;
import java.io.EOFException;
import java.io.IOException;
import java.nio.channels.AsynchronousSocketChannel;
import java.security.PublicKey;
import java.util.Objects;
import java.util.Optional;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.client.session.ClientSessionImpl;
import org.apache.sshd.client.session.SessionFactory;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.SshException;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.digest.BuiltinDigests;
import org.apache.sshd.common.io.IoSession;
import org.apache.sshd.common.io.nio2.Nio2Session;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.session.SessionListener;
import org.apache.sshd.common.util.Readable;
import org.jspecify.annotations.Nullable;

/**
 * Joins a socket to an SSHD session. Each read is decoded on the connection's executor, and the next read is not made
 * until that is done. Channel data therefore needs no copy and no lock. When the log lags, unread data waits in the
 * kernel and on the device, and not in the heap.
 */
final class SocketIoSession extends SessionFactory implements SessionListener {
    private final SshConnection connection;
    private final SshAlgorithms algorithms;
    private final Nio2Session socket;
    private @Nullable TolerantSshSession session;
    private @Nullable PublicKey hostKey;
    private @Nullable DeviceHostKey unreportedHostKey;
    private @Nullable LoginCredentials pendingLogin;
    private Optional<PasswordExchange> passwordExchange = Optional.empty();
    private @Nullable String disconnectMessage;
    private boolean keyExchangeDone;
    private boolean receivedSinceLastCheck;
    private boolean readPaused;

    SocketIoSession(
            SshConnection connection,
            SshClientRuntime sshRuntime,
            SshAlgorithms algorithms,
            AsynchronousSocketChannel connected)
            throws IOException {
        super(sshRuntime.client());
        this.connection = connection;
        this.algorithms = algorithms;
        this.socket = sshRuntime.wrap(connected, this);
    }

    void start() throws Exception {
        sessionCreated(socket);
        socket.startReading();
    }

    ClientSession session() {
        return Objects.requireNonNull(session);
    }

    /** Says whether a secret has gone to the device, which has not accepted it so far. */
    boolean awaitsVerdict() {
        return pendingLogin != null
                && passwordExchange.map(PasswordExchange::wasOffered).orElse(true);
    }

    void logIn(LoginCredentials credentials, boolean passwordMethodFirst, Runnable success) {
        pendingLogin = credentials;
        passwordExchange = credentials.applyTo(session(), passwordMethodFirst);
        try {
            session()
                    .auth()
                    .addListener(result -> connection.post(() -> {
                        if (result.isSuccess()) {
                            pendingLogin = null;
                            success.run();
                        } else {
                            connection.fail(explain(result.getException()));
                        }
                    }));
        } catch (IOException e) {
            connection.fail(connection.explain(e));
        }
    }

    boolean checkAndClearActivity() {
        boolean alive = receivedSinceLastCheck || readPaused;
        receivedSinceLastCheck = false;
        return alive;
    }

    void resume() {
        if (readPaused) {
            readPaused = false;
            receivedSinceLastCheck = true;
            socket.resumeRead();
        }
    }

    void close() {
        if (session != null) {
            session.close(true);
        }
    }

    @Override
    protected ClientSessionImpl doCreateSession(IoSession io) throws Exception {
        TolerantSshSession created = new TolerantSshSession(getClient(), io, this::lost);
        algorithms.applyTo(created);
        created.setServerKeyVerifier((unused, address, key) -> isTheSameKey(key));
        created.addSessionListener(this);
        session = created;
        return created;
    }

    @Override
    public void messageReceived(IoSession io, Readable bytes) {
        socket.suspendRead();
        connection.executor().executeHere(() -> decode(bytes));
    }

    @Override
    public void sessionEvent(Session established, Event event) {
        if (event == Event.KeyEstablished && !keyExchangeDone) {
            keyExchangeDone = true;
            unreportedHostKey = new DeviceHostKey(
                    KeyUtils.getFingerPrint(BuiltinDigests.sha256, hostKey),
                    KeyUtils.getKeyType(hostKey),
                    SshAlgorithms.legacyIn(established));
        }
    }

    @Override
    public void sessionDisconnect(Session ended, int code, String message, String language, boolean initiator) {
        if (!initiator && awaitsVerdict() && !ended.isAuthenticated()) {
            // Some devices answer a wrong secret by disconnecting.
            disconnectMessage = message;
            passwordExchange.ifPresent(exchange -> exchange.note(message));
        }
        lost(new SshException(code, (initiator ? "" : "the device disconnected: ") + message));
    }

    @Override
    public void sessionClosed(IoSession io) throws Exception {
        lost(new EOFException("the device closed the connection"));
        super.sessionClosed(io);
    }

    private void decode(Readable bytes) {
        if (connection.isClosed()) {
            return;
        }
        receivedSinceLastCheck = true;
        try {
            super.messageReceived(socket, bytes);
        } catch (Exception e) {
            // SSHD wraps an Error, such as a lack of memory. That is no fault of the connection, so its owner must get
            // it.
            if (Failures.rootCause(e) instanceof Error error) {
                throw error;
            }
            connection.fail(connection.explain(e));
        }
        DeviceHostKey key = unreportedHostKey;
        unreportedHostKey = null;
        if (connection.isClosed()) {
            return;
        } else if (key != null) {
            // After this call the connection may belong to another executor, so its state is not touched again.
            connection.listener().keyExchanged(key);
            socket.resumeRead();
        } else if (connection.readDone()) {
            socket.resumeRead();
        } else {
            readPaused = true;
        }
    }

    /**
     * The connection's owner checks the first host key before any login. Every later key exchange must show the same
     * key.
     */
    private boolean isTheSameKey(PublicKey key) {
        hostKey = hostKey != null ? hostKey : key;
        return KeyUtils.compareKeys(hostKey, key);
    }

    private void lost(Throwable cause) {
        connection.post(() -> connection.fail(explain(cause)));
    }

    private ConnectionFailure explain(Throwable cause) {
        boolean refused = cause instanceof SshException ssh
                && ssh.getDisconnectCode() == SshConstants.SSH2_DISCONNECT_NO_MORE_AUTH_METHODS_AVAILABLE;
        return pendingLogin != null && (refused || disconnectMessage != null || isPasswordExpired())
                ? refusal(pendingLogin)
                : connection.explain(cause);
    }

    private boolean isPasswordExpired() {
        return passwordExchange.filter(PasswordExchange::isExpired).isPresent();
    }

    private ConnectionFailure refusal(LoginCredentials credentials) {
        String words = passwordExchange.map(PasswordExchange::remarks).orElse(Objects.toString(disconnectMessage, ""));
        String refused = "authentication was refused for " + credentials;
        String said = words.isEmpty() ? "" : "; the device said \"" + words + "\"";
        return isPasswordExpired()
                ? ConnectionFailure.refusedLogin(
                        refused + ": the password has expired" + said,
                        "Set a new password on the device, and then give it to Tocsin.")
                : ConnectionFailure.refusedLogin(
                        refused + said, "Check username and the password or key, and that the user may use NETCONF.");
    }
}
