package io.tocsin.southbound.ssh;

import io.tocsin.southbound.run.Quota;
import io.tocsin.southbound.run.Strand;
import io.tocsin.southbound.run.Threads;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.AsynchronousServerSocketChannel;
import java.nio.channels.AsynchronousSocketChannel;
import java.time.Duration;
import java.time.Instant;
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
         * Has the link {@link Link#handOver handed over} to the device with this key.
         *
         * @throws LinkFailure if there is none
         */
        void admit(Link link, HostKey key) throws LinkFailure;
    }

    private final Edge edge;
    private final Threads threads;
    private final Directory directory;
    private final Duration timeout;
    private final AsynchronousServerSocketChannel server;
    private final Strand strand;
    private final Strand.Alarm retry;
    private final Set<Caller> unknown = new LinkedHashSet<>();
    private final Quota lines = new Quota(LINES_A_MINUTE);

    public CallHomeListener(
            Edge edge, Threads threads, InetSocketAddress address, Duration timeout, Directory directory)
            throws IOException {
        this.edge = edge;
        this.threads = threads;
        this.directory = directory;
        this.timeout = timeout;
        this.strand = new Strand(threads);
        this.retry = strand.alarm(this::accept);
        this.server = edge.serverSocket();
        try {
            server.setOption(StandardSocketOptions.SO_REUSEADDR, true).bind(address, MOST_UNKNOWN_CALLERS);
        } catch (IOException e) {
            Sockets.close(server);
            throw e;
        }
        strand.execute(this::accept);
    }

    /** Devices that have been admitted stay connected. */
    @Override
    public void close() {
        Sockets.close(server);
        strand.execute(() -> {
            retry.cancel();
            List.copyOf(unknown).forEach(Caller::hangUp);
        });
    }

    private void accept() {
        if (server.isOpen()) {
            server.accept(
                    null,
                    Sockets.<AsynchronousSocketChannel>handler(
                            socket -> strand.execute(() -> accepted(socket)),
                            cause -> strand.execute(() -> cannotAccept(cause))));
        }
    }

    private void accepted(AsynchronousSocketChannel socket) {
        if (!server.isOpen()) {
            Sockets.close(socket);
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
            warn("Cannot accept a call home: " + cause);
            retry.set(PAUSE_AFTER_FAILURE);
        }
    }

    private void warn(String line) {
        if (lines.take(Instant.now())) {
            LOG.warn("{}{}", line, lines.isUsedUp() ? " (no more of these are logged this minute)" : "");
        }
    }

    /** Each has a strand of its own, so that key exchanges run side by side. */
    private final class Caller implements Link.Listener {
        private final Strand own = new Strand(threads);
        private final Link link = new Link(edge, new Algorithms(directory.hasLegacyCallers(), Set.of()), own, this);
        private String address = "an unknown address";
        private boolean admitted;

        Caller(AsynchronousSocketChannel socket) {
            own.execute(() -> {
                try {
                    address = String.valueOf(socket.getRemoteAddress()).replace("/", "");
                    link.answer(socket, timeout);
                } catch (IOException e) {
                    Sockets.close(socket);
                    failed(LinkFailure.of("the caller hung up", e, ""));
                }
            });
        }

        @Override
        public void keyExchanged(HostKey key) {
            try {
                directory.admit(link, key);
                admitted = true;
                strand.execute(() -> unknown.remove(this));
            } catch (LinkFailure stranger) {
                link.fail(stranger);
            }
        }

        @Override
        public void loggedIn() {
            throw new IllegalStateException("an unknown caller is never logged in to");
        }

        @Override
        public void failed(LinkFailure failure) {
            String line = "Turned away a call home from " + address + ": " + failure.getMessage();
            strand.execute(() -> {
                unknown.remove(this);
                warn(line);
            });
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
