package io.tocsin.northbound.flow;

import java.nio.ByteBuffer;

/** The transport under one session. No method blocks. */
public interface SessionTransport {
    /** Takes over a buffer, and calls {@link SessionOutput#written} once it has gone out. */
    void write(ByteBuffer bytes);

    /** Asks for the next bytes. Those that were lent before are no longer needed. */
    void readMore();

    /** Closes in good order; nothing is being written. */
    void close();

    /** Drops what has not gone out, and closes. If it was closing already, it no longer waits for the peer. */
    void abort();
}
