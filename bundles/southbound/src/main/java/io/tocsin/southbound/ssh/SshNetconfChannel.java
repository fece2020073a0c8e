package io.tocsin.southbound.ssh;

import io.tocsin.runtime.SerialExecutor;
import io.tocsin.ssh.ChannelWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.sshd.client.channel.ChannelSubsystem;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.channel.RequestHandler;
import org.apache.sshd.common.channel.StreamingChannel;
import org.apache.sshd.common.session.ConnectionService;
import org.apache.sshd.common.util.buffer.Buffer;
import org.jspecify.annotations.Nullable;

/** A channel to the {@code netconf} subsystem (RFC 6242 section 3). It is used, and calls back, on a strand. */
public final class SshNetconfChannel {
    /** A channel's owner. No call comes after {@link #close}. */
    public interface Listener {
        /** The device has confirmed the subsystem. Data may come before this. */
        void opened();

        /** The array is lent for the call. */
        void received(byte[] data, int offset, int length);

        /** The last call. */
        void closed(String reason);
    }

    private final SerialExecutor strand;
    private final Listener listener;
    private final Subsystem subsystem = new Subsystem();
    private @Nullable ChannelWriter writer;
    private boolean closed;

    SshNetconfChannel(ClientSession session, SerialExecutor strand, Listener listener) {
        this.strand = strand;
        this.listener = listener;
        subsystem.setStreaming(StreamingChannel.Streaming.Async);
        try {
            session.getService(ConnectionService.class).registerChannel(subsystem);
            subsystem.open().addListener(result -> {
                if (result.getException() != null) {
                    end(ConnectionFailure.of("the device refused a channel", result.getException(), "")
                            .getMessage());
                }
            });
            subsystem.onClose(() -> end("the device closed the NETCONF session"));
        } catch (IOException | IllegalStateException e) {
            end(ConnectionFailure.of("cannot open a channel", e, "").getMessage());
        }
    }

    /** Only from within, or after, a call of the listener. */
    public void send(ByteBuffer bytes) {
        if (writer == null) {
            writer = new ChannelWriter(subsystem.getAsyncIn(), new ChannelWriter.Listener() {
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

    public void close() {
        if (!closed) {
            closed = true;
            subsystem.close(false);
        }
    }

    private void end(String reason) {
        strand.execute(() -> {
            if (!closed) {
                close();
                listener.closed(reason);
            }
        });
    }

    /** SSHD calls these while it decodes, and so on the strand. */
    private final class Subsystem extends ChannelSubsystem {
        private long unreleased;

        Subsystem() {
            super("netconf");
        }

        /** Left to itself, SSHD would answer every fourth packet with a window adjustment. */
        private void release(long length) throws IOException {
            unreleased += length;
            if (unreleased >= getLocalWindow().getMaxSize() / 8) {
                getLocalWindow().release(unreleased);
                unreleased = 0;
            }
        }

        @Override
        public void handleSuccess() throws IOException {
            super.handleSuccess();
            if (!closed) {
                listener.opened();
            }
        }

        /** OpenSSH's keepalives come this way. SSHD would log a warning for each. */
        @Override
        protected void handleUnknownChannelRequest(String request, boolean wantsReply, Buffer data) throws IOException {
            sendResponse(data, request, RequestHandler.Result.ReplyFailure, wantsReply);
        }

        @Override
        public void handleFailure() {
            end("the device refused the netconf subsystem");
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
            }
        }
    }
}
