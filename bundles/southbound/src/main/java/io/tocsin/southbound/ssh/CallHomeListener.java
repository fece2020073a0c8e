package io.tocsin.southbound.ssh;

import io.tocsin.runtime.RateLimitedLog;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.southbound.run.CollectorThreads;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.AsynchronousServerSocketChannel;
import java.nio.channels.AsynchronousSocketChannel;
import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Accepts connections from devices that call home (RFC 8071). It keeps each caller until the key exchange has shown its
 * host key, and then passes it to the device with that key.
 */
public final class CallHomeListener implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(CallHomeListener.class);
    private static final int MAX_UNIDENTIFIED_CALLERS = 1_024;
    private static final int MAX_LOG_LINES_PER_MINUTE = 10;
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(1);

    /** Finds the configured device for a caller. Its methods are called on any thread. */
    public interface Directory {
        /**
         * Says whether any device that calls home may use legacy algorithms. If so, they are offered to every caller,
         * because a caller is only identified after the key exchange.
         */
        boolean hasLegacyCallers();

        /**
         * Has the connection {@link SshConnection#handOver handed over} to the device with this key.
         *
         * @throws ConnectionFailure if there is no such device
         */
        void admit(SshConnection connection, DeviceHostKey key) throws ConnectionFailure;
    }

    private final SshClientRuntime sshRuntime;
    private final CollectorThreads threads;
    private final Directory directory;
    private final Duration timeout;
    private final AsynchronousServerSocketChannel server;
    private final SerialExecutor executor;
    private final ResettableTimer retryTimer;
    private final Set<Caller> unidentified = new LinkedHashSet<>();
    private final RateLimitedLog log = new RateLimitedLog(LOG, MAX_LOG_LINES_PER_MINUTE, Clock.systemUTC());

    private boolean accepting;

    public CallHomeListener(
            SshClientRuntime sshRuntime,
            CollectorThreads threads,
            InetSocketAddress address,
            Duration timeout,
            Directory directory)
            throws IOException {
        this.sshRuntime = sshRuntime;
        this.threads = threads;
        this.directory = directory;
        this.timeout = timeout;
        this.executor = threads.newSerialExecutor(this::failedUnexpectedly);
        this.retryTimer = executor.timer(this::accept);
        this.server = sshRuntime.serverSocket();
        try {
            server.setOption(StandardSocketOptions.SO_REUSEADDR, true).bind(address, MAX_UNIDENTIFIED_CALLERS);
        } catch (IOException e) {
            AsyncSockets.close(server);
            throw e;
        }
        executor.execute(this::accept);
    }

    /** Stops listening. Devices that have been admitted stay connected. */
    @Override
    public void close() {
        AsyncSockets.close(server);
        executor.execute(() -> {
            retryTimer.cancel();
            List.copyOf(unidentified).forEach(Caller::disconnect);
        });
    }

    private void accept() {
        if (server.isOpen() && !accepting) {
            server.accept(
                    null,
                    AsyncSockets.<AsynchronousSocketChannel>handler(
                            socket -> executor.execute(() -> accepted(socket)),
                            cause -> executor.execute(() -> cannotAccept(cause))));
            accepting = true;
        }
    }

    private void accepted(AsynchronousSocketChannel socket) {
        accepting = false;
        if (!server.isOpen()) {
            AsyncSockets.close(socket);
            return;
        }
        accept();
        // The oldest unidentified caller is dropped, so that silent callers cannot shut out a device.
        if (unidentified.size() >= MAX_UNIDENTIFIED_CALLERS) {
            unidentified.iterator().next().disconnect();
        }
        unidentified.add(new Caller(socket));
    }

    private void cannotAccept(Throwable cause) {
        if (server.isOpen()) {
            accepting = false;
            log.warn("Cannot accept a call home: " + cause);
            retryTimer.set(PAUSE_AFTER_FAILURE);
        }
    }

    /** The failed task may have been the one that accepts the next call. */
    private void failedUnexpectedly(Throwable cause) {
        log.error("Unexpected error while accepting calls home", cause);
        if (!accepting) {
            retryTimer.set(PAUSE_AFTER_FAILURE);
        }
    }

    /** A caller that has not been identified yet. Each has its own executor, so that key exchanges run in parallel. */
    private final class Caller implements SshConnection.Listener {
        private final SerialExecutor callerExecutor = threads.newSerialExecutor(this::abort);
        private final SshConnection connection = new SshConnection(
                sshRuntime, new SshAlgorithms(directory.hasLegacyCallers(), Set.of()), callerExecutor, this);
        private String address = "an unknown address";
        private boolean admitted;

        Caller(AsynchronousSocketChannel socket) {
            callerExecutor.execute(() -> {
                try {
                    address = String.valueOf(socket.getRemoteAddress()).replace("/", "");
                    connection.acceptSocket(socket, timeout);
                } catch (IOException e) {
                    AsyncSockets.close(socket);
                    failed(ConnectionFailure.of("the caller hung up", e, ""));
                }
            });
        }

        @Override
        public void keyExchanged(DeviceHostKey key) {
            try {
                directory.admit(connection, key);
                admitted = true;
                executor.execute(() -> unidentified.remove(this));
            } catch (ConnectionFailure rejection) {
                connection.fail(rejection);
            }
        }

        @Override
        public void loggedIn() {
            throw new IllegalStateException("an unknown caller is never logged in to");
        }

        @Override
        public void failed(ConnectionFailure failure) {
            String line = "Turned away a call home from " + address + ": " + failure.getMessage();
            executor.execute(() -> {
                unidentified.remove(this);
                log.warn(line);
            });
        }

        private void abort(Throwable cause) {
            log.error("Unexpected error in a call home from " + address, cause);
            if (!admitted) {
                connection.fail(ConnectionFailure.unexpected(cause));
            }
        }

        void disconnect() {
            unidentified.remove(this);
            callerExecutor.execute(() -> {
                if (!admitted) {
                    connection.close();
                }
            });
        }
    }
}
