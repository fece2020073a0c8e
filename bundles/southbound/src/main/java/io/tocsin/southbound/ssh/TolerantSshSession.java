package io.tocsin.southbound.ssh;

import java.io.IOException;
import java.io.StreamCorruptedException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.sshd.client.ClientFactoryManager;
import org.apache.sshd.client.session.ClientSessionImpl;
import org.apache.sshd.common.io.IoSession;
import org.apache.sshd.common.io.IoWriteFuture;
import org.apache.sshd.common.util.buffer.Buffer;
import org.jspecify.annotations.Nullable;

/**
 * An SSHD client session that tolerates what devices send ahead of their SSH banner. It reports failures to its
 * connection and does not log them.
 */
final class TolerantSshSession extends ClientSessionImpl {
    private static final byte[] BANNER = "SSH-".getBytes(StandardCharsets.US_ASCII);
    private static final int MAX_PREAMBLE_BYTES = 16 << 10;
    private static final int MAX_UNSENT_PACKETS = 4_096;

    private final Consumer<Throwable> failures;
    private final AtomicInteger unsent = new AtomicInteger();

    TolerantSshSession(ClientFactoryManager client, IoSession socket, Consumer<Throwable> failures) throws Exception {
        super(client, socket);
        this.failures = failures;
    }

    /** Passes the failure on. SSHD would log a warning for each attempt at each device that is down. */
    @Override
    public void exceptionCaught(Throwable cause) {
        failures.accept(cause);
    }

    /**
     * Bounds the unsent packets. SSHD would queue any number of answers for a device that keeps asking and never reads.
     */
    @Override
    public IoWriteFuture writePacket(Buffer packet) throws IOException {
        IoWriteFuture write = super.writePacket(packet);
        if (unsent.incrementAndGet() == MAX_UNSENT_PACKETS) {
            failures.accept(new IOException("the device does not read what it is sent"));
        }
        write.addListener(done -> unsent.decrementAndGet());
        return write;
    }

    /**
     * Skips the lines that RFC 4253 section 4.2 allows ahead of the banner. Junos sends lines that are too long for
     * SSHD and contain a NUL.
     */
    @Override
    protected @Nullable List<String> doReadIdentification(Buffer buffer, boolean server) throws Exception {
        if (buffer.available() > MAX_PREAMBLE_BYTES * 4) {
            throw new StreamCorruptedException("the peer's SSH banner does not end");
        }
        byte[] bytes = buffer.array();
        int first = buffer.rpos();
        for (int at = first; at + BANNER.length <= buffer.wpos(); at++) {
            boolean startsLine = at == first || bytes[at - 1] == '\n' || bytes[at - 1] == 0;
            if (startsLine && Arrays.equals(bytes, at, at + BANNER.length, BANNER, 0, BANNER.length)) {
                buffer.rpos(at);
                return super.doReadIdentification(buffer, server);
            }
        }
        if (buffer.available() > MAX_PREAMBLE_BYTES) {
            throw new StreamCorruptedException("the peer does not speak SSH");
        }
        return null;
    }
}
