package io.tocsin.senders.relay;

import io.tocsin.config.UnitParser;
import io.tocsin.runtime.Threads;
import io.tocsin.tls.TlsFiles;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;

/**
 * One connection that carries octet-counted frames (RFC 6587, section 3.4.1, and RFC 5425, section 4.3). A server sends
 * nothing, so a thread reads only to learn how the connection ends: a server that leaves data unread resets it.
 */
final class SyslogConnection implements AutoCloseable {
    /** How long a reset may take to answer data that crossed the server's close. */
    private static final Duration RESET_DELAY = Duration.ofMillis(500);

    private static final int BUFFER_BYTES = 16 << 10;

    private final SyslogServer server;
    private final Socket tcp = new Socket();
    /** Completes when the server has closed its side, and fails if the connection breaks. */
    private final CompletableFuture<Boolean> end = new CompletableFuture<>();

    private final CountDownLatch closed = new CountDownLatch(1);
    private Socket socket = tcp;
    private OutputStream out = OutputStream.nullOutputStream();

    SyslogConnection(SyslogServer server) {
        this.server = server;
    }

    void open() throws IOException {
        tcp.setKeepAlive(true);
        tcp.setTcpNoDelay(true);
        tcp.connect(server.resolve(), server.timeoutMillis());
        if (server.tls().isPresent()) {
            socket = handshake(server.tls().get());
        }
        out = new BufferedOutputStream(socket.getOutputStream(), BUFFER_BYTES);
        InputStream in = socket.getInputStream();
        Threads.create("tocsin-relay-reader", getClass(), () -> readToEnd(in)).start();
    }

    /** Checks the server's name as RFC 5425, section 5.2, asks. */
    private SSLSocket handshake(TlsFiles files) throws IOException {
        files.refresh();
        SSLSocket tls =
                (SSLSocket) files.context().getSocketFactory().createSocket(tcp, server.host(), server.port(), false);
        SSLParameters parameters = tls.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        tls.setSSLParameters(parameters);
        tcp.setSoTimeout(server.timeoutMillis());
        tls.startHandshake();
        tcp.setSoTimeout(0);
        return tls;
    }

    private void readToEnd(InputStream in) {
        try {
            in.transferTo(OutputStream.nullOutputStream());
            end.complete(true);
        } catch (IOException | RuntimeException e) {
            end.completeExceptionally(e);
        }
    }

    void write(byte[] message) throws IOException {
        out.write((message.length + " ").getBytes(StandardCharsets.US_ASCII));
        out.write(message);
    }

    void flush() throws IOException {
        out.flush();
    }

    boolean hasEnded() {
        return end.isDone();
    }

    /** Ends the connection in good order, and returns only if the server has read all that was written. */
    void finish(Duration timeout) throws IOException {
        try {
            if (!end.isDone() && !closed.await(RESET_DELAY.toMillis(), TimeUnit.MILLISECONDS) && !end.isDone()) {
                closeFirst(timeout);
            } else {
                end.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
                checkNotReset();
            }
        } catch (ExecutionException e) {
            throw new IOException(e.getCause());
        } catch (TimeoutException e) {
            throw new SocketTimeoutException("the server has not read to the end and closed the connection within "
                    + UnitParser.format(timeout));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("the relay stops");
        }
    }

    /**
     * The caller has waited first, so that a close which the server began before the last frame is not taken for its
     * answer. Closing TLS writes, and so can block; that is why it has a thread.
     */
    private void closeFirst(Duration timeout) throws ExecutionException, InterruptedException, TimeoutException {
        Threads.create("tocsin-relay-closer", getClass(), this::shutDownOutput).start();
        end.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
    }

    private void shutDownOutput() {
        try {
            socket.shutdownOutput();
            if (!tcp.isOutputShutdown()) {
                tcp.shutdownOutput();
            }
        } catch (IOException e) {
            end.completeExceptionally(e);
        }
    }

    /**
     * The server has closed first, and answers frames that came too late with a reset. Only a write shows that. An urgent
     * byte is the one write that is not part of the stream.
     */
    private void checkNotReset() throws IOException, InterruptedException {
        if (closed.await(RESET_DELAY.toMillis(), TimeUnit.MILLISECONDS)) {
            throw new InterruptedIOException("the relay stops");
        }
        tcp.sendUrgentData(0);
    }

    /** Closes at once, which makes a blocked write fail. */
    @Override
    public void close() {
        closed.countDown();
        try {
            tcp.close();
        } catch (IOException e) {
            end.completeExceptionally(e);
        }
        end.completeExceptionally(new InterruptedIOException("the connection is closed"));
    }
}
