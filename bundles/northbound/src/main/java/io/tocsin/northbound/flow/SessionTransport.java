package io.tocsin.northbound.flow;

import java.nio.ByteBuffer;

/** Carries the bytes of one session. None of its methods blocks. */
public interface SessionTransport {
    /** Takes over a buffer, and calls {@link SessionOutput#written} once it has gone out. */
    void write(ByteBuffer bytes);

    /** Asks for the next bytes. Those that were lent before are no longer needed. */
    void readMore();

    /** Closes the transport in an orderly way. It is called only while nothing is being written. */
    void close();

    /** Drops what has not gone out, and closes. If it was closing already, it no longer waits for the peer. */
    void abort();
}
