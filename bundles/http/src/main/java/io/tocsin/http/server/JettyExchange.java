package io.tocsin.http.server;

import io.tocsin.http.stream.StreamTransport;
import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.io.EofException;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.BufferUtil;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The connection's side of one request: it writes the response, notices a client that has left, and tells Jetty exactly
 * once that the request is over. It is thread-safe.
 */
final class JettyExchange implements StreamTransport {
    private static final Logger LOG = LoggerFactory.getLogger(JettyExchange.class);
    private static final byte[] CRLF = {'\r', '\n'};

    private final Response response;
    private final Callback jettyCallback;
    private final EndPoint endPoint;
    private final boolean chunked;
    private final List<Runnable> closeListeners = new ArrayList<>();

    /** Guards reading from the connection, which is Jetty's again once the response is about to end. */
    private final Object inputLock = new Object();

    private boolean inputReleased;
    private volatile boolean inputConsumed;
    private volatile boolean streaming;
    private boolean closed;

    JettyExchange(Request request, Response response, Callback jettyCallback) {
        this.response = response;
        this.jettyCallback = jettyCallback;
        endPoint = request.getConnectionMetaData().getConnection().getEndPoint();
        chunked = request.getConnectionMetaData().getHttpVersion() == HttpVersion.HTTP_1_1;
        // A stream may be quiet or unread for any time. The timeout still ends a read or a write of Jetty's own.
        request.addIdleTimeoutListener(timeout -> false);
    }

    /** Sends the last bytes of the response, after the headers if those have not gone out. */
    void finish(ByteBuffer bytes) {
        if (releaseInput()) {
            response.write(true, bytes, Callback.from(() -> close(null), this::close));
        }
    }

    /**
     * Frames the chunk here and writes it past Jetty. Jetty sends the CRLF that closes a chunk only with the next one,
     * and Python's requests waits for that CRLF, so it would see each event of a quiet stream one event late.
     */
    @Override
    public void write(ByteBuffer bytes, Callback callback) {
        if (isClosed()) {
            callback.failed(new EofException("the response is over"));
        } else if (!streaming) {
            streaming = true;
            if (chunked) {
                // Without this, a client that says "Connection: close" could not tell a cut response from a whole one.
                response.getHeaders().put(HttpHeader.TRANSFER_ENCODING, "chunked");
            }
            response.write(
                    false, BufferUtil.EMPTY_BUFFER, Callback.from(() -> write(bytes, callback), callback::failed));
        } else if (!bytes.hasRemaining()) {
            callback.succeeded();
        } else if (chunked) {
            byte[] size = (Integer.toHexString(bytes.remaining()) + "\r\n").getBytes(StandardCharsets.US_ASCII);
            endPoint.write(callback, ByteBuffer.wrap(size), bytes, ByteBuffer.wrap(CRLF));
        } else {
            endPoint.write(callback, bytes);
        }
    }

    @Override
    public void complete() {
        finish(BufferUtil.EMPTY_BUFFER);
    }

    @Override
    public void abort() {
        if (isClosed()) {
            return;
        }
        // If the last write has begun, its callback ends the request.
        boolean beforeLastWrite = releaseInput();
        if (beforeLastWrite && !chunked) {
            resetOnClose();
        }
        EofException cause = new EofException("the response was cut");
        endPoint.close(cause);
        if (beforeLastWrite) {
            close(cause);
        }
    }

    /**
     * Aborts if the client has closed the connection. Jetty does not read during a response, and so would notice only
     * at the second write after that. The request must have been read whole.
     */
    void checkClient() {
        boolean gone;
        synchronized (inputLock) {
            try {
                int read = inputReleased ? 0 : endPoint.fill(BufferUtil.allocate(256));
                inputConsumed |= read > 0;
                gone = read < 0;
            } catch (IOException e) {
                gone = true;
            }
        }
        if (gone) {
            abort();
        }
    }

    synchronized boolean isClosed() {
        return closed;
    }

    void onClose(Runnable listener) {
        synchronized (this) {
            if (!closed) {
                closeListeners.add(listener);
                return;
            }
        }
        listener.run();
    }

    /** Returns whether this is the first call. */
    private boolean releaseInput() {
        synchronized (inputLock) {
            boolean first = !inputReleased;
            inputReleased = true;
            return first;
        }
    }

    /** An HTTP/1.0 response ends with its connection, so only a reset tells the client that it is not whole. */
    private void resetOnClose() {
        EndPoint socket = endPoint instanceof EndPoint.Wrapper tls ? tls.unwrap() : endPoint;
        if (socket.getTransport() instanceof SocketChannel channel) {
            try {
                channel.setOption(StandardSocketOptions.SO_LINGER, 0);
            } catch (IOException e) {
                LOG.debug("The connection is closed already", e);
            }
            socket.close();
        }
    }

    private void close(@Nullable Throwable failure) {
        List<Runnable> listeners;
        synchronized (this) {
            if (closed) {
                return;
            }
            closed = true;
            listeners = List.copyOf(closeListeners);
            closeListeners.clear();
        }
        for (Runnable listener : listeners) {
            try {
                listener.run();
            } catch (RuntimeException e) {
                LOG.error("Unexpected error at the end of an HTTP request", e);
            }
        }
        if (inputConsumed) {
            // Part of a pipelined request is gone. The client sends it again on a new connection (RFC 9112 9.3.2).
            endPoint.close();
        }
        if (failure == null) {
            jettyCallback.succeeded();
        } else {
            jettyCallback.failed(new EofException(failure));
        }
    }
}
