package io.tocsin.southbound.ssh;

import io.tocsin.internal.text.Texts;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.ssh.ChannelWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Optional;
import org.apache.sshd.client.channel.ChannelSession;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.channel.RequestHandler;
import org.apache.sshd.common.channel.StreamingChannel;
import org.apache.sshd.common.session.ConnectionService;
import org.apache.sshd.common.util.buffer.Buffer;
import org.jspecify.annotations.Nullable;

/**
 * An SSH channel that carries NETCONF, either to the {@code netconf} subsystem (RFC 6242 section 3) or to a command. It
 * is used, and calls back, on the executor of its connection.
 */
public final class SshNetconfChannel {
    /** How long the device gets to close the channel after our last message. */
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(1);

    /** The owner of a channel. It gets no call after {@link #close} or {@link #closeAfter}. */
    public interface Listener {
        /** The device has confirmed the subsystem or the command. Data may arrive before this call. */
        void opened();

        /** Data has arrived. The array is only valid during the call. */
        void received(byte[] data, int offset, int length);

        /** The device has written to stderr. */
        void receivedStderr(String text);

        /** The channel has closed. This is the last call. */
        void closed(String reason);
    }

    private final SshConnection connection;
    private final SerialExecutor executor;
    private final Listener listener;
    private final SessionChannel channel;
    private final ResettableTimer closeTimer;
    private @Nullable ChannelWriter writer;

    private boolean closed;

    SshNetconfChannel(SshConnection connection, ClientSession session, Optional<String> command, Listener listener) {
        this.connection = connection;
        this.executor = connection.executor();
        this.channel = new SessionChannel(command);
        this.closeTimer = executor.timer(this::close);
        this.listener = listener;
        channel.setStreaming(StreamingChannel.Streaming.Async);
        try {
            session.getService(ConnectionService.class).registerChannel(channel);
            channel.open().addListener(result -> {
                if (result.getException() != null) {
                    end(ConnectionFailure.of("the device refused a channel", result.getException(), "")
                            .getMessage());
                }
            });
            channel.addCloseFutureListener(done -> end("the device closed the NETCONF session"));
        } catch (IOException | IllegalStateException e) {
            end(ConnectionFailure.of("cannot open a channel", e, "").getMessage());
        }
    }

    /** Queues bytes for the device. The channel must be open, which it is once the listener has had any call. */
    public void send(ByteBuffer bytes) {
        if (writer == null) {
            writer = new ChannelWriter(channel.getAsyncIn(), new ChannelWriter.Listener() {
                @Override
                public void written() {}

                @Override
                public void failed(Throwable cause) {
                    end(ConnectionFailure.of("cannot write to the device", cause, "")
                            .getMessage());
                }
            });
        }
        writer.write(bytes);
    }

    /**
     * Sends a last message, and leaves it to the device to close the channel, within a limit. A device that finds the
     * channel closed while it writes its reply may damage the whole connection.
     */
    public void closeAfter(ByteBuffer lastMessage) {
        if (closed || connection.isClosed()) {
            close();
            return;
        }
        closed = true;
        connection.channelClosing(this);
        closeTimer.set(CLOSE_TIMEOUT);
        send(lastMessage);
    }

    public void close() {
        closed = true;
        closeTimer.cancel();
        channel.close(false);
        connection.channelClosed(this);
    }

    private void end(String reason) {
        executor.execute(() -> {
            boolean listening = !closed;

            close();
            if (listening) {
                listener.closed(reason);
            }
        });
    }

    /** SSHD calls these methods while it decodes, and therefore on the connection's executor. */
    private final class SessionChannel extends ChannelSession {
        private final Optional<String> command;
        private long unreleased;

        SessionChannel(Optional<String> command) {
            this.command = command;
        }

        /** Asks for the command or the subsystem (RFC 4254 section 6.5). */
        @Override
        protected void doOpen() throws IOException {
            super.doOpen();
            Buffer request = getSession().createBuffer(SshConstants.SSH_MSG_CHANNEL_REQUEST);
            request.putUInt(getRecipient());
            request.putString(command.isPresent() ? "exec" : "subsystem");
            request.putBoolean(true);
            request.putString(command.orElse("netconf"));
            writePacket(request);
        }

        /**
         * Releases the window in large steps. SSHD would otherwise answer every fourth packet with a window adjustment.
         */
        private void release(long length) throws IOException {
            unreleased += length;
            if (unreleased >= getLocalWindow().getMaxSize() / 8) {
                getLocalWindow().release(unreleased);
                unreleased = 0;
            }
        }

        @Override
        public void handleSuccess() {
            if (!closed) {
                listener.opened();
            }
        }

        /**
         * Declines the request quietly. OpenSSH's keepalives arrive this way, and SSHD would log a warning for each.
         */
        @Override
        protected void handleUnknownChannelRequest(String request, boolean wantsReply, Buffer data) throws IOException {
            sendResponse(data, request, RequestHandler.Result.ReplyFailure, wantsReply);
        }

        @Override
        public void handleFailure() {
            end(command.map(text -> "the device refused the command " + Texts.quote(text))
                    .orElse("the device refused the netconf subsystem"));
        }

        @Override
        public void handleEof() throws IOException {
            super.handleEof();
            end("the device closed the NETCONF session");
        }

        @Override
        protected void doWriteData(byte[] data, int offset, long length) throws IOException {
            if (!closed) {
                release(length);
                listener.received(data, offset, (int) length);
            }
        }

        @Override
        protected void doWriteExtendedData(byte[] data, int offset, long length) throws IOException {
            if (!closed) {
                release(length);
                listener.receivedStderr(new String(data, offset, (int) length, StandardCharsets.UTF_8));
            }
        }
    }
}
