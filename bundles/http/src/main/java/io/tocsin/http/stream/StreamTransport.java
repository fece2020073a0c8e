package io.tocsin.http.stream;

import java.nio.ByteBuffer;
import org.eclipse.jetty.util.Callback;

/** The connection under a {@link ResponseStream}. No method blocks. */
public interface StreamTransport {
    /** Sends the headers if that has not happened, and then the bytes. Only one write is pending at a time. */
    void write(ByteBuffer bytes, Callback callback);

    /** Ends the response as a whole one. No write is pending. */
    void complete();

    /** Closes the connection, so that the client sees a response without its end. */
    void abort();
}
