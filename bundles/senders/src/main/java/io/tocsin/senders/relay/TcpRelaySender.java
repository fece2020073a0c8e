package io.tocsin.senders.relay;

import io.tocsin.api.Event;
import io.tocsin.output.BatchSender;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Sends events over TCP or TLS without losing those that lay in a socket when the server died.
 *
 * <p>Syslog has no acknowledgements, but a server that closes its side in good order has read all that came before.
 * Events therefore count as unconfirmed until their connection has ended that way, and the relay ends a connection itself
 * a minute or 16 MiB after its first event. If it breaks before that, the output sends its events again from the log.
 */
final class TcpRelaySender implements BatchSender {
    static final Duration MAX_UNCONFIRMED_TIME = Duration.ofMinutes(1);

    private static final long MAX_UNCONFIRMED_BYTES = 16 << 20;
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(2);

    private final SyslogServer server;
    private final SyslogFormatter formatter;
    private final Clock clock;
    private volatile @Nullable SyslogConnection connection;
    private final AtomicLong unconfirmedBytes = new AtomicLong();
    private volatile boolean closed;
    private Instant firstWrite = Instant.MIN;

    TcpRelaySender(SyslogServer server, SyslogFormatter formatter, Clock clock) {
        this.server = server;
        this.formatter = formatter;
        this.clock = clock;
    }

    @Override
    public void open() throws IOException {
        connect();
    }

    @Override
    public void send(Deque<Event> batch) throws IOException {
        SyslogConnection current = connect();
        if (!hasUnconfirmed()) {
            firstWrite = clock.instant();
        }
        for (Event event : batch) {
            byte[] message = formatter.format(event);
            unconfirmedBytes.addAndGet(message.length);
            current.write(message);
        }
        current.flush();
        finishIfDue();
    }

    @Override
    public void keepAlive(boolean upToDate) throws IOException {
        finishIfDue();
        connect();
    }

    @Override
    public boolean hasUnconfirmed() {
        return unconfirmedBytes.get() > 0;
    }

    @Override
    public void confirm() throws IOException {
        finish(STOP_TIMEOUT);
    }

    private void finishIfDue() throws IOException {
        if (unconfirmedBytes.get() >= MAX_UNCONFIRMED_BYTES
                || (hasUnconfirmed()
                        && Duration.between(firstWrite, clock.instant()).abs().compareTo(MAX_UNCONFIRMED_TIME) >= 0)) {
            finish(server.timeout());
        }
    }

    /** Ends the connection. Its events stay unconfirmed if that fails. */
    private void finish(Duration timeout) throws IOException {
        try (SyslogConnection current = connection) {
            if (current != null && hasUnconfirmed()) {
                current.finish(timeout);
                unconfirmedBytes.set(0);
            }
        } finally {
            connection = null;
        }
    }

    private SyslogConnection connect() throws IOException {
        SyslogConnection current = connection;
        if (current != null && !current.hasEnded()) {
            return current;
        }
        finish(server.timeout());
        SyslogConnection next = new SyslogConnection(server);
        connection = next;
        try {
            if (closed) {
                throw new InterruptedIOException("the relay stops");
            }
            next.open();
            return next;
        } catch (IOException | RuntimeException e) {
            next.close();
            throw e;
        }
    }

    @Override
    public String describe(Throwable failure) {
        return server.describe(failure);
    }

    @Override
    public void close() {
        closed = true;
        Optional.ofNullable(connection).ifPresent(SyslogConnection::close);
    }
}
