package io.tocsin.southbound.ssh;

import java.io.IOException;
import java.nio.channels.CompletionHandler;
import java.nio.channels.NetworkChannel;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Helper methods for the JDK's asynchronous sockets. */
final class AsyncSockets {
    private static final Logger LOG = LoggerFactory.getLogger(AsyncSockets.class);

    private AsyncSockets() {}

    static <T> CompletionHandler<T, Object> handler(Consumer<T> done, Consumer<Throwable> failed) {
        return new CompletionHandler<>() {
            @Override
            public void completed(T result, Object attachment) {
                done.accept(result);
            }

            @Override
            public void failed(Throwable cause, Object attachment) {
                failed.accept(cause);
            }
        };
    }

    static void close(@Nullable NetworkChannel socket) {
        try {
            if (socket != null) {
                socket.close();
            }
        } catch (IOException e) {
            LOG.debug("Could not close a socket", e);
        }
    }
}
