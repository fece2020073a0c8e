package io.tocsin.ssh;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.sshd.common.channel.ChannelHolder;
import org.apache.sshd.common.io.IoOutputStream;
import org.apache.sshd.common.io.IoWriteFuture;
import org.apache.sshd.common.util.buffer.ByteArrayBuffer;
import org.apache.sshd.common.util.threads.ThreadUtils;
import org.jspecify.annotations.Nullable;

/**
 * Writes to an asynchronous SSH channel, one buffer at a time and as the peer's window allows. The caller bounds the
 * queue by {@link #pendingBytes}.
 */
public final class ChannelWriter {
    /** The packet size of nearly every peer. SSHD first copies a buffer that is larger than one packet. */
    static final int PACKET_BYTES = 32 << 10;

    /** Calls never overlap. They come on an SSH thread, or on the one that calls {@link #write}. */
    public interface Listener {
        /** One buffer has gone out, and {@link #pendingBytes} has dropped. */
        void written();

        /** The last call. What is pending, and what is written later, is dropped. */
        void failed(Throwable cause);
    }

    private final IoOutputStream out;
    private final Listener listener;
    private final Queue<ByteBuffer> queue = new ConcurrentLinkedQueue<>();
    private final AtomicLong pendingBytes = new AtomicLong();
    private final AtomicInteger requests = new AtomicInteger();
    private @Nullable IoWriteFuture writing;
    private int sent;
    private boolean failed;

    public ChannelWriter(IoOutputStream out, Listener listener) {
        this.out = out;
        this.listener = listener;
    }

    /** Takes over a buffer that has an array. It never blocks. */
    public void write(ByteBuffer bytes) {
        if (bytes.hasRemaining()) {
            pendingBytes.addAndGet(bytes.remaining());
            queue.add(bytes);
            processPending();
        }
    }

    /** Returns how many bytes have been given to {@link #write} and have not gone out yet. */
    public long pendingBytes() {
        return pendingBytes.get();
    }

    /** One thread at a time does the work of all callers, in a loop: writes that complete at once would recurse. */
    private void processPending() {
        if (requests.getAndIncrement() > 0) {
            return;
        }
        for (int served = 1; served > 0; served = requests.addAndGet(-served)) {
            try {
                writeAvailable();
            } catch (IOException | RuntimeException | Error e) {
                fail(e);
            }
            if (failed) {
                queue.clear();
            }
        }
    }

    private void writeAvailable() throws IOException {
        while (!failed && !queue.isEmpty()) {
            IoWriteFuture write = writing;
            if (write == null) {
                // SSHD blocks other threads than its own during a key exchange, for as long as the peer likes, to bound
                // its queue. One write at a time bounds it already.
                writing = ThreadUtils.runAsInternal(queue.element(), this::writeSome);
                writing.addListener(done -> processPending());
            } else if (!write.isDone()) {
                return;
            } else if (write.getException() != null) {
                fail(write.getException());
            } else {
                writing = null;
                if (sent == queue.element().remaining()) {
                    sent = 0;
                    pendingBytes.addAndGet(-queue.remove().remaining());
                    listener.written();
                }
            }
        }
    }

    /**
     * Sends a burst if one can go now. Otherwise it sends one packet through SSHD's stream, which knows how to wait for
     * the window.
     */
    @SuppressWarnings("ByteBufferBackingArray")
    private IoWriteFuture writeSome(ByteBuffer next) throws IOException {
        int from = next.position() + sent;
        int left = next.limit() - from;
        if (out instanceof ChannelHolder holder && !out.isClosing()) {
            int burst = BurstSession.room(holder.getChannel(), left);
            if (burst > 0) {
                sent += burst;
                return BurstSession.send(holder.getChannel(), next.slice(from, burst));
            }
        }
        int length = Math.min(PACKET_BYTES, left);
        sent += length;
        return out.writeBuffer(new ByteArrayBuffer(next.array(), next.arrayOffset() + from, length));
    }

    private void fail(Throwable cause) {
        if (!failed) {
            failed = true;
            listener.failed(cause);
        }
    }
}
