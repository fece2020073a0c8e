package io.tocsin.northbound.ssh;

import io.tocsin.api.Registration;
import io.tocsin.northbound.flow.SessionTransport;
import io.tocsin.northbound.session.NetconfServer;
import io.tocsin.northbound.session.ServerSession;
import io.tocsin.runtime.Failures;
import io.tocsin.ssh.ChannelReader;
import io.tocsin.ssh.ChannelWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.apache.sshd.common.io.IoInputStream;
import org.apache.sshd.common.io.IoOutputStream;
import org.apache.sshd.server.Environment;
import org.apache.sshd.server.ExitCallback;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.command.AsyncCommand;

/**
 * Connects one SSH channel to a NETCONF session, as the subsystem {@code netconf} of RFC 6242. It has no thread of its
 * own.
 */
@SuppressWarnings("NullAway.Init") // SSHD calls the setters before start.
final class NetconfSubsystem implements AsyncCommand, SessionTransport, ChannelReader.Listener, ChannelWriter.Listener {
    private final ChannelSession channel;
    private ChannelReader reader;
    private ChannelWriter writer;
    private IoOutputStream output;
    private ExitCallback exit;
    private ServerSession session;
    private volatile boolean aborted;

    private NetconfSubsystem(ChannelSession channel) {
        this.channel = channel;
    }

    /** Opens a session on a channel. The result is empty if the server takes no more sessions. */
    static Optional<NetconfSubsystem> open(
            ChannelSession channel, NetconfServer server, IdleConnectionLimiter connections) {
        NetconfSubsystem opened = new NetconfSubsystem(channel);
        return server.open(JaasAuthenticator.client(channel.getServerSession()), opened)
                .map(session -> {
                    opened.session = session;
                    Registration use = connections.use(channel.getSession());
                    channel.addCloseFutureListener(closed -> {
                        session.dropped();
                        use.close();
                    });
                    return opened;
                });
    }

    @Override
    public void start(ChannelSession started, Environment environment) {
        session.start();
    }

    @Override
    public void destroy(ChannelSession destroyed) {
        session.dropped();
    }

    @Override
    public void received(byte[] data, int offset, int length) {
        reader.pause();
        session.received(data, offset, length);
    }

    @Override
    public void ended(Optional<Throwable> cause) {
        if (cause.isPresent()) {
            failed(cause.get());
        } else {
            session.inputEnded();
        }
    }

    @Override
    public void written() {
        session.written();
    }

    @Override
    public void failed(Throwable cause) {
        if (aborted) {
            return;
        }
        abort();
        // A lost connection is the client's doing, and no failure of the server.
        if ((!(cause instanceof IOException) && channel.getSession().isOpen())
                || Failures.rootCause(cause) instanceof Error) {
            session.failed(cause);
        }
        session.dropped();
    }

    @Override
    public void write(ByteBuffer bytes) {
        writer.write(bytes);
    }

    @Override
    public void readMore() {
        reader.resume();
    }

    @Override
    public void close() {
        exit.onExit(0);
    }

    /** An immediate close tells the peer nothing, so the output is dropped first and the channel closed in order. */
    @Override
    public void abort() {
        aborted = true;
        output.close(true);
        if (channel.isClosing()) {
            channel.close(true);
        } else {
            exit.onExit(1);
        }
    }

    @Override
    public void setIoInputStream(IoInputStream in) {
        reader = new ChannelReader(in, this);
    }

    @Override
    public void setIoOutputStream(IoOutputStream out) {
        output = out;
        writer = new ChannelWriter(out, this);
    }

    @Override
    public void setExitCallback(ExitCallback callback) {
        exit = callback;
    }

    @Override
    public void setIoErrorStream(IoOutputStream unused) {}

    @Override
    public void setInputStream(InputStream unused) {}

    @Override
    public void setOutputStream(OutputStream unused) {}

    @Override
    public void setErrorStream(OutputStream unused) {}
}
