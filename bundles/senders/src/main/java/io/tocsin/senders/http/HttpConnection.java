package io.tocsin.senders.http;

import io.tocsin.runtime.Threads;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import javax.net.ssl.SSLContext;

/**
 * A client of the JDK that can be closed. Before Java 21 a client has no {@code close}, and would keep its thread and
 * sockets until it is garbage. Interrupting that thread releases them, and the thread is found through its group.
 */
final class HttpConnection {
    private static final ThreadGroup SELECTORS = new ThreadGroup("tocsin-http-clients");

    private final ExecutorService worker = Threads.fixedPool(1, Threads.factory("tocsin-http-client", getClass()));
    private final HttpClient client;
    private final List<Thread> selectors;

    HttpConnection(SSLContext tls, Duration connectTimeout) {
        // The default version would ask a plain server for h2c, and a followed redirect would turn POST into GET.
        HttpClient.Builder builder = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .followRedirects(HttpClient.Redirect.NEVER)
                .connectTimeout(connectTimeout)
                .sslContext(tls)
                .executor(worker);
        synchronized (HttpConnection.class) {
            List<Thread> others = threadsOfGroup();
            client = CompletableFuture.supplyAsync(builder::build, work -> new Thread(SELECTORS, work).start())
                    .join();
            selectors = threadsOfGroup().stream()
                    .filter(thread ->
                            !others.contains(thread) && thread.getName().contains("SelectorManager"))
                    .toList();
        }
    }

    HttpClient client() {
        return client;
    }

    void close() {
        selectors.forEach(Thread::interrupt);
        worker.shutdown();
    }

    private static List<Thread> threadsOfGroup() {
        Thread[] threads = new Thread[SELECTORS.activeCount() * 2 + 1];
        return List.of(Arrays.copyOf(threads, SELECTORS.enumerate(threads)));
    }
}
