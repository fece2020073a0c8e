package io.tocsin.ssh;

import java.io.EOFException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.sshd.common.channel.Channel;
import org.apache.sshd.common.channel.ChannelHolder;
import org.apache.sshd.common.channel.ChannelListener;
import org.apache.sshd.common.io.IoInputStream;
import org.apache.sshd.common.io.IoReadFuture;
import org.apache.sshd.common.util.buffer.ByteArrayBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Reads an asynchronous SSH channel with no thread of its own. While it is paused the window is not released, so the
 * peer has to wait. The buffer grows and shrinks with the traffic, as most channels are quiet most of the time.
 */
public final class ChannelReader {
    private static final int MIN_BUFFER_SIZE = 2 << 10;
    private static final int MAX_BUFFER_SIZE = 256 << 10;

    /** Calls never overlap. They come on an SSH thread, or on the one that calls {@link #resume}. */
    public interface Listener {
        /** The array is lent until the next read: that is, until this returns or, if it paused, until resumed. */
        void received(byte[] data, int offset, int length);

        /** The last call: end of file, a closed channel, or what {@link #received} threw. */
        void ended(Optional<Throwable> cause);
    }

    private final IoInputStream in;
    private final Listener listener;
    private final AtomicInteger requests = new AtomicInteger();
    private volatile boolean paused = true;
    private volatile boolean endOfInput;
    private byte[] buffer = new byte[MIN_BUFFER_SIZE];
    private @Nullable IoReadFuture reading;
    private boolean ended;

    /** Creates a reader that is paused. */
    public ChannelReader(IoInputStream in, Listener listener) {
        this.in = in;
        this.listener = listener;
        // SSHD never completes a read that races with the close, nor a client's read when the server sends EOF.
        in.addCloseFutureListener(closed -> markEndOfInput());
        if (in instanceof ChannelHolder holder) {
            holder.getChannel().addChannelListener(new ChannelListener() {
                @Override
                public void channelStateChanged(Channel channel, @Nullable String hint) {
                    if (channel.isEofSignalled()) {
                        markEndOfInput();
                    }
                }
            });
            if (holder.getChannel().isEofSignalled()) {
                markEndOfInput();
            }
        }
    }

    /** Holds back further calls of the listener. */
    public void pause() {
        paused = true;
    }

    public void resume() {
        paused = false;
        processPending();
    }

    private void markEndOfInput() {
        endOfInput = true;
        processPending();
    }

    /** One thread at a time does the work of all callers, in a loop: reads that complete at once would recurse. */
    private void processPending() {
        if (requests.getAndIncrement() > 0) {
            return;
        }
        for (int served = 1; served > 0; served = requests.addAndGet(-served)) {
            try {
                readAvailable();
            } catch (RuntimeException | Error e) {
                // SSHD swallows what its listeners throw: even a lack of memory must end the channel, not hang it.
                end(Optional.of(e));
            }
        }
    }

    private void readAvailable() {
        while (!paused && !ended) {
            boolean nothingFollows = endOfInput;
            IoReadFuture read = reading;
            if (read == null) {
                reading = in.read(new ByteArrayBuffer(buffer, 0, 0));
                reading.addListener(done -> processPending());
            } else if (!read.isDone()) {
                if (nothingFollows) {
                    end(Optional.empty());
                }
                return;
            } else if (read.getException() != null) {
                Throwable cause = read.getException();
                end(cause instanceof EOFException ? Optional.empty() : Optional.of(cause));
            } else {
                reading = null;
                deliver(read.getRead());
            }
        }
    }

    private void deliver(int length) {
        byte[] data = buffer;
        if (length == data.length && length < MAX_BUFFER_SIZE) {
            buffer = new byte[length * 2];
        } else if (length < data.length / 64 && data.length > MIN_BUFFER_SIZE) {
            buffer = new byte[data.length / 2];
        }
        listener.received(data, 0, length);
    }

    private void end(Optional<Throwable> cause) {
        if (!ended) {
            ended = true;
            listener.ended(cause);
        }
    }
}
