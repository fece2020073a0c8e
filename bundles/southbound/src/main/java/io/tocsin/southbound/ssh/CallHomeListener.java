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

/** Accepts calls home (RFC 8071), and keeps each caller until it has shown its host key. */
public final class CallHomeListener implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(CallHomeListener.class);
    private static final int MOST_UNKNOWN_CALLERS = 1_024;
    private static final int LINES_A_MINUTE = 10;
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(1);

    /** Knows the devices. Called on any thread. */
    public interface Directory {
        /** Whether any device that calls home may use legacy algorithms: they are offered before it is known. */
        boolean hasLegacyCallers();

        /**
         * Has the link {@link SshConnection#handOver handed over} to the device with this key.
         *
         * @throws ConnectionFailure if there is none
         */
        void admit(SshConnection link, DeviceHostKey key) throws ConnectionFailure;
    }

    private final SshClientRuntime edge;
    private final CollectorThreads threads;
    private final Directory directory;
    private final Duration timeout;
    private final AsynchronousServerSocketChannel server;
    private final SerialExecutor strand;
    private final ResettableTimer retry;
    private final Set<Caller> unknown = new LinkedHashSet<>();
    private final RateLimitedLog log = new RateLimitedLog(LOG, LINES_A_MINUTE, Clock.systemUTC());

    private boolean accepting;

    public CallHomeListener(
            SshClientRuntime edge,
            CollectorThreads threads,
            InetSocketAddress address,
            Duration timeout,
            Directory directory)
            throws IOException {
        this.edge = edge;
        this.threads = threads;
        this.directory = directory;
        this.timeout = timeout;
        this.strand = threads.newSerialExecutor(this::failedUnexpectedly);
        this.retry = strand.timer(this::accept);
        this.server = edge.serverSocket();
        try {
            server.setOption(StandardSocketOptions.SO_REUSEADDR, true).bind(address, MOST_UNKNOWN_CALLERS);
        } catch (IOException e) {
            AsyncSockets.close(server);
            throw e;
        }
        strand.execute(this::accept);
    }

    /** Devices that have been admitted stay connected. */
    @Override
    public void close() {
        AsyncSockets.close(server);
        strand.execute(() -> {
            retry.cancel();
            List.copyOf(unknown).forEach(Caller::hangUp);
        });
    }

    private void accept() {
        if (server.isOpen() && !accepting) {
            server.accept(
                    null,
                    AsyncSockets.<AsynchronousSocketChannel>handler(
                            socket -> strand.execute(() -> accepted(socket)),
                            cause -> strand.execute(() -> cannotAccept(cause))));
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
        // The one that has waited longest gives way, so that silent callers cannot shut out a device.
        if (unknown.size() >= MOST_UNKNOWN_CALLERS) {
            unknown.iterator().next().hangUp();
        }
        unknown.add(new Caller(socket));
    }

    private void cannotAccept(Throwable cause) {
        if (server.isOpen()) {
            accepting = false;
            log.warn("Cannot accept a call home: " + cause);
            retry.set(PAUSE_AFTER_FAILURE);
        }
    }

    /** The failed task may have been the one that accepts the next call. */
    private void failedUnexpectedly(Throwable cause) {
        log.error("Unexpected error while accepting calls home", cause);
        if (!accepting) {
            retry.set(PAUSE_AFTER_FAILURE);
        }
    }

    /** Each has a strand of its own, so that key exchanges run side by side. */
    private final class Caller implements SshConnection.Listener {
        private final SerialExecutor own = threads.newSerialExecutor(this::abort);
        private final SshConnection link =
                new SshConnection(edge, new SshAlgorithms(directory.hasLegacyCallers(), Set.of()), own, this);
        private String address = "an unknown address";
        private boolean admitted;

        Caller(AsynchronousSocketChannel socket) {
            own.execute(() -> {
                try {
                    address = String.valueOf(socket.getRemoteAddress()).replace("/", "");
                    link.answer(socket, timeout);
                } catch (IOException e) {
                    AsyncSockets.close(socket);
                    failed(ConnectionFailure.of("the caller hung up", e, ""));
                }
            });
        }

        @Override
        public void keyExchanged(DeviceHostKey key) {
            try {
                directory.admit(link, key);
                admitted = true;
                strand.execute(() -> unknown.remove(this));
            } catch (ConnectionFailure stranger) {
                link.fail(stranger);
            }
        }

        @Override
        public void loggedIn() {
            throw new IllegalStateException("an unknown caller is never logged in to");
        }

        @Override
        public void failed(ConnectionFailure failure) {
            String line = "Turned away a call home from " + address + ": " + failure.getMessage();
            strand.execute(() -> {
                unknown.remove(this);
                log.warn(line);
            });
        }

        private void abort(Throwable cause) {
            log.error("Unexpected error in a call home from " + address, cause);
            if (!admitted) {
                link.fail(ConnectionFailure.unexpected(cause));
            }
        }

        void hangUp() {
            unknown.remove(this);
            own.execute(() -> {
                if (!admitted) {
                    link.close();
                }
            });
        }
    }
}
