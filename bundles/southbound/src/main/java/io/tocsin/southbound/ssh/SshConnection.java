package io.tocsin.southbound.ssh;

import io.tocsin.config.UnitParser;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.southbound.settings.DeviceEndpoint;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.AsynchronousSocketChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.SshException;
import org.jspecify.annotations.Nullable;

/**
 * One SSH connection to a device, from opening the socket to closing it. It is used on one serial executor, and calls
 * its listener there. It offers no credential until its owner has seen the host key and calls {@link #logIn}.
 */
public final class SshConnection {
    static final String CHECK_ADDRESS = "Check host and port, the route, and that NETCONF over SSH is enabled.";

    /** The owner of a connection, which is told of its progress. */
    public interface Listener {
        /** The TCP connection has been established. */
        default void connected() {}

        void keyExchanged(DeviceHostKey key);

        void loggedIn();

        /**
         * One read from the socket has been processed. Returning false holds back the next read until {@link #resume}.
         */
        default boolean readDone() {
            return true;
        }

        /** The connection has failed. This is the last call, and it does not come after {@link #close}. */
        void failed(ConnectionFailure failure);
    }

    private final SshClientRuntime sshRuntime;
    private final SshAlgorithms algorithms;
    private volatile SerialExecutor executor;
    private final Set<SshNetconfChannel> closingChannels = new HashSet<>();
    private final List<Runnable> afterClosingChannels = new ArrayList<>();
    private Listener listener;
    private ResettableTimer loginTimer;
    private Duration timeout = Duration.ZERO;
    private String awaitedStep = "connection";
    private @Nullable AsynchronousSocketChannel socket;
    private @Nullable SocketIoSession transport;
    private @Nullable SshKeepalive keepalive;
    private boolean retired;
    private boolean closed;

    public SshConnection(
            SshClientRuntime sshRuntime, SshAlgorithms algorithms, SerialExecutor executor, Listener listener) {
        this.sshRuntime = sshRuntime;
        this.algorithms = algorithms;
        this.executor = executor;
        this.listener = listener;
        this.loginTimer = executor.timer(this::timedOut);
    }

    /** Connects to a device. */
    public void connectToDevice(DeviceEndpoint device) {
        startLoginTimeout(device.loginTimeout());
        sshRuntime
                .resolver()
                .resolve(
                        device.host(),
                        executor,
                        addresses -> connect(device, addresses, 0),
                        unknown -> fail(ConnectionFailure.of(
                                "unknown host", unknown, "Check host, and this machine's resolver.")));
    }

    /** Starts SSH on a socket that a device has opened by calling home. */
    void acceptSocket(AsynchronousSocketChannel accepted, Duration loginTimeout) {
        socket = accepted;
        startLoginTimeout(loginTimeout);
        start(accepted);
    }

    /** Moves the connection to another owner and executor. Call it only from within {@link Listener#keyExchanged}. */
    public void handOver(SerialExecutor newExecutor, Listener owner) {
        loginTimer.cancel();
        loginTimer = newExecutor.timer(this::timedOut);
        listener = owner;
        executor = newExecutor;
    }

    /** Starts, or starts again, the time within which the login must be complete. */
    public void startLoginTimeout(Duration loginTimeout) {
        timeout = loginTimeout;
        loginTimer.set(timeout);
    }

    /** Says whether a secret has gone to the device, which has not accepted it so far. */
    public boolean awaitsLoginVerdict() {
        return transport != null && transport.awaitsVerdict();
    }

    /**
     * Offers the credentials, once.
     *
     * @param passwordMethodFirst whether a password goes by the method "password" rather than "keyboard-interactive",
     *     where the device lists both
     */
    public void logIn(LoginCredentials credentials, boolean passwordMethodFirst, Duration keepaliveInterval) {
        SocketIoSession ssh = transport;
        if (closed || ssh == null) {
            return;
        }
        awaitedStep = "answer to the authentication";
        ssh.logIn(credentials, passwordMethodFirst, () -> {
            loginTimer.cancel();
            keepalive = new SshKeepalive(
                    ssh.session(), executor, keepaliveInterval, ssh::checkAndClearActivity, this::fail);
            listener.loggedIn();
        });
    }

    /** Opens a NETCONF channel after the login. It runs the command if there is one, and otherwise the subsystem. */
    public SshNetconfChannel open(Optional<String> command, SshNetconfChannel.Listener reader) {
        if (transport == null) {
            throw new IllegalStateException("not logged in");
        }
        return new SshNetconfChannel(this, transport.session(), command, reader);
    }

    /** Runs a task once no channel is waiting for the device to close it. Some devices allow only one at a time. */
    public void afterChannelsHaveClosed(Runnable task) {
        if (closingChannels.isEmpty()) {
            task.run();
        } else {
            afterClosingChannels.add(task);
        }
    }

    /** Closes the connection once the device has had time to act on {@code close-session}. No more calls come. */
    public void closeGracefully() {
        retired = true;
        afterChannelsHaveClosed(this::close);
        if (!closed) {
            resume();
        }
    }

    void channelClosing(SshNetconfChannel channel) {
        closingChannels.add(channel);
    }

    void channelClosed(SshNetconfChannel channel) {
        if (closingChannels.remove(channel) && closingChannels.isEmpty()) {
            List<Runnable> tasks = List.copyOf(afterClosingChannels);
            afterClosingChannels.clear();
            tasks.forEach(this::post);
        }
    }

    /** Says whether the next read from the socket may be made. */
    boolean readDone() {
        return retired || listener.readDone();
    }

    /** Continues reading, if {@link Listener#readDone} had asked for a pause. */
    public void resume() {
        if (transport != null) {
            transport.resume();
        }
    }

    /** Closes the connection and tells its owner why. */
    public void fail(ConnectionFailure failure) {
        if (!closed) {
            close();
            if (!retired) {
                listener.failed(failure);
            }
        }
    }

    public void close() {
        closed = true;
        loginTimer.cancel();
        if (keepalive != null) {
            keepalive.stop();
        }
        if (transport != null) {
            transport.close();
        }
        AsyncSockets.close(socket);
    }

    /** Runs a task on the executor that owns the connection by then, unless the connection has closed. */
    void post(Runnable task) {
        SerialExecutor current = executor;
        current.execute(() -> {
            if (!current.equals(executor)) {
                post(task);
            } else if (!closed) {
                task.run();
            }
        });
    }

    SerialExecutor executor() {
        return executor;
    }

    Listener listener() {
        return listener;
    }

    public boolean isClosed() {
        return closed;
    }

    /** Describes a failure according to how far the connection had come. */
    ConnectionFailure explain(Throwable cause) {
        if (cause instanceof SshException ssh
                && ssh.getDisconnectCode() == SshConstants.SSH2_DISCONNECT_KEY_EXCHANGE_FAILED) {
            String hint = algorithms.legacy() ? "" : " (for an old device, set legacy.algorithms = true)";
            return ConnectionFailure.of(
                    "the key exchange failed" + hint, cause, "Enable one of the client's algorithms on the device.");
        }
        return keepalive != null
                ? ConnectionFailure.of("the connection was lost", cause, "")
                : ConnectionFailure.of("no " + awaitedStep, cause, "Check that the port is SSH, and the device's log.");
    }

    private void connect(DeviceEndpoint device, InetAddress[] addresses, int index) {
        if (closed) {
            return;
        }
        try {
            AsynchronousSocketChannel opened = sshRuntime.socket();
            socket = opened;
            opened.connect(
                    new InetSocketAddress(addresses[index], device.port()),
                    null,
                    AsyncSockets.<Void>handler(
                            done -> post(() -> start(opened)),
                            cause -> post(() -> connectFailed(device, addresses, index, cause))));
        } catch (IOException | RuntimeException e) {
            connectFailed(device, addresses, index, e);
        }
    }

    private void connectFailed(DeviceEndpoint device, InetAddress[] addresses, int index, Throwable cause) {
        AsyncSockets.close(socket);
        if (index + 1 < addresses.length) {
            connect(device, addresses, index + 1);
        } else {
            fail(ConnectionFailure.of("cannot connect to " + device.address(), cause, CHECK_ADDRESS));
        }
    }

    private void start(AsynchronousSocketChannel connected) {
        awaitedStep = "SSH key exchange";
        listener.connected();
        try {
            transport = new SocketIoSession(this, sshRuntime, algorithms, connected);
            transport.start();
        } catch (Exception e) {
            fail(explain(e));
        }
    }

    private void timedOut() {
        fail(new ConnectionFailure(
                "no " + awaitedStep + " within login.timeout, " + UnitParser.format(timeout), CHECK_ADDRESS));
    }
}
