package io.tocsin.simulator;

import io.tocsin.ssh.ChannelReader;
import io.tocsin.ssh.ChannelWriter;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.sshd.common.io.IoInputStream;
import org.apache.sshd.common.io.IoOutputStream;
import org.apache.sshd.server.Environment;
import org.apache.sshd.server.ExitCallback;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.command.AsyncCommand;
import org.jspecify.annotations.Nullable;

/** Carries one {@link AgentSession} over an SSH channel. SSHD is never called under the agent's lock. */
final class DeviceSubsystem implements AsyncCommand {
    /** Allows one batch to be prepared while another is being written. */
    private static final int MAX_PENDING_BYTES = AgentSession.BATCH_BYTES + 1;

    private final DeviceAgent agent;
    private @Nullable IoInputStream in;
    private @Nullable IoOutputStream out;
    private volatile @Nullable ChannelHandler handler;

    DeviceSubsystem(DeviceAgent agent) {
        this.agent = agent;
    }

    private final class ChannelHandler implements ChannelReader.Listener, ChannelWriter.Listener {
        private final ChannelSession channel;
        private final AgentSession session = new AgentSession(agent, this::wake);
        private final ChannelReader reader = new ChannelReader(Objects.requireNonNull(in), this);
        private final ChannelWriter writer = new ChannelWriter(Objects.requireNonNull(out), this);
        private final AtomicInteger pendingWakeUps = new AtomicInteger();

        ChannelHandler(ChannelSession channel) {
            this.channel = channel;
        }

        void start() {
            agent.run(session::open);
            reader.resume();
        }

        private void wake() {
            if (pendingWakeUps.getAndIncrement() == 0) {
                agent.runLater(0, this::writeNextBatch);
            }
        }

        /**
         * Writes only one batch at a time, so that a flood on one channel does not keep the threads from the others.
         */
        private void writeNextBatch() {
            int handledWakeUps = pendingWakeUps.get();
            if (writer.pendingBytes() < MAX_PENDING_BYTES) {
                ByteBuffer batch = agent.get(session::nextBatch);
                if (batch.hasRemaining()) {
                    writer.write(batch);
                    handledWakeUps--;
                } else if (writer.pendingBytes() == 0) {
                    agent.run(session::allSent);
                    if (agent.get(session::isFinished)) {
                        channel.close(false);
                    }
                }
                reader.resume();
            }
            if (pendingWakeUps.addAndGet(-handledWakeUps) > 0) {
                agent.runLater(0, this::writeNextBatch);
            }
        }

        /** Pauses reading, so that further requests wait until the replies to these are being written. */
        @Override
        public void received(byte[] data, int offset, int length) {
            agent.run(() -> session.received(data, offset, length));
            reader.pause();
            wake();
        }

        @Override
        public void ended(Optional<Throwable> cause) {
            agent.run(session::end);
        }

        @Override
        public void written() {
            wake();
        }

        @Override
        public void failed(Throwable cause) {
            agent.run(session::end);
            channel.close(true);
        }
    }

    @Override
    public void start(ChannelSession channel, Environment environment) {
        ChannelHandler started = new ChannelHandler(channel);
        handler = started;
        started.start();
    }

    @Override
    public void destroy(ChannelSession channel) {
        ChannelHandler running = handler;
        if (running != null) {
            running.ended(Optional.empty());
        }
    }

    @Override
    public void setIoInputStream(IoInputStream stream) {
        in = stream;
    }

    @Override
    public void setIoOutputStream(IoOutputStream stream) {
        out = stream;
    }

    @Override
    public void setIoErrorStream(IoOutputStream unused) {}

    @Override
    public void setInputStream(InputStream unused) {}

    @Override
    public void setOutputStream(OutputStream unused) {}

    @Override
    public void setErrorStream(OutputStream unused) {}

    @Override
    public void setExitCallback(ExitCallback unused) {}
}
