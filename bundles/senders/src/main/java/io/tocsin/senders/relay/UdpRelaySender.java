package io.tocsin.senders.relay;

import io.tocsin.api.Event;
import io.tocsin.output.BatchSender;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.util.Deque;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Sends each event in one datagram (RFC 5426). All that UDP tells is that nothing listens at the port, so each batch waits
 * a moment for that answer. The wait also keeps a backlog from overflowing the server's socket buffer.
 */
final class UdpRelaySender implements BatchSender {
    private static final int REJECTION_TIMEOUT_MILLIS = 50;

    private final SyslogServer server;
    private final SyslogFormatter formatter;
    private volatile @Nullable DatagramSocket socket;

    UdpRelaySender(SyslogServer server, SyslogFormatter formatter) {
        this.server = server;
        this.formatter = formatter;
    }

    @Override
    public void open() throws IOException {
        server.resolve();
    }

    @Override
    public void send(Deque<Event> batch) throws IOException {
        DatagramSocket connected = connect();
        for (Event event : batch) {
            byte[] message = formatter.format(event);
            connected.send(new DatagramPacket(message, message.length));
        }
        try {
            connected.receive(new DatagramPacket(new byte[1], 1));
        } catch (SocketTimeoutException notRejected) {
            batch.clear();
        }
    }

    private DatagramSocket connect() throws IOException {
        InetSocketAddress address = server.resolve();
        DatagramSocket current = socket;
        if (current == null || !address.equals(current.getRemoteSocketAddress())) {
            close();
            current = new DatagramSocket();
            socket = current;
            current.setSoTimeout(REJECTION_TIMEOUT_MILLIS);
            current.connect(address);
        }
        return current;
    }

    @Override
    public String describe(Throwable failure) {
        return server.describe(failure);
    }

    @Override
    public void close() {
        Optional.ofNullable(socket).ifPresent(DatagramSocket::close);
    }
}
