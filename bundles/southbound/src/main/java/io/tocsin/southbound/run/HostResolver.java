package io.tocsin.southbound.run;

import io.tocsin.runtime.SerialExecutor;
import java.net.InetAddress;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Looks up host names on threads of its own. A name server that does not answer therefore holds up no device that is
 * configured by its address.
 */
public final class HostResolver implements AutoCloseable {
    private static final int THREADS = 4;
    private static final Pattern ADDRESS =
            Pattern.compile(".*:.*|((25[0-5]|2[0-4]\\d|1?\\d?\\d)\\.){3}(25[0-5]|2[0-4]\\d|1?\\d?\\d)");

    private final ExecutorService pool = CollectorThreads.pool("tocsin-device-dns", THREADS);

    /** Finds the addresses of a host, which may itself be an address, and takes the outcome on the caller's executor. */
    public void resolve(
            String host, SerialExecutor caller, Consumer<InetAddress[]> result, Consumer<Exception> failure) {
        Executor executor = ADDRESS.matcher(host).matches() ? caller : pool;
        caller.offload(executor, () -> InetAddress.getAllByName(host), result, failure);
    }

    @Override
    public void close() {
        pool.shutdownNow();
        CollectorThreads.await(pool);
    }
}
