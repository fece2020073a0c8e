package io.tocsin.prometheus;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Answers {@code GET /metrics}, on the JDK's HTTP server so that Karaf needs no web container. */
final class MetricsServer {
    private static final String PATH = "/metrics";
    private static final int THREADS = 4;
    private static final int MAX_WAITING_REQUESTS = 64;

    private final Supplier<String> metricsText;
    private final Duration timeout;
    private final HttpServer server;
    private final ExecutorService workers = new ThreadPoolExecutor(
            THREADS,
            THREADS,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(MAX_WAITING_REQUESTS),
            task -> Threads.create("tocsin-prometheus", MetricsServer.class, task));
    private final ScheduledThreadPoolExecutor deadlines =
            Threads.scheduler(1, Threads.factory("tocsin-prometheus-deadline", MetricsServer.class));

    /**
     * Starts listening.
     *
     * @param timeout how long a client may take to send its request and read the answer
     */
    MetricsServer(InetSocketAddress address, Duration timeout, Supplier<String> metricsText) throws IOException {
        this.metricsText = metricsText;
        this.timeout = timeout;
        server = HttpServer.create(address, 0);
        server.createContext("/", this::answer);
        server.setExecutor(exchange -> workers.execute(() -> runWithDeadline(exchange)));
        server.start();
    }

    InetSocketAddress address() {
        return server.getAddress();
    }

    void stop() throws InterruptedException {
        server.stop(0);
        workers.shutdownNow();
        workers.awaitTermination(timeout.toMillis(), TimeUnit.MILLISECONDS);
        deadlines.shutdownNow();
        deadlines.awaitTermination(timeout.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** The JDK's own timeouts are set for the whole JVM. An interrupt closes the connection of a client that stalls. */
    private void runWithDeadline(Runnable exchange) {
        FutureTask<Boolean> task = new FutureTask<>(exchange, true);
        Future<?> deadline = deadlines.schedule(() -> task.cancel(true), timeout.toMillis(), TimeUnit.MILLISECONDS);
        task.run();
        deadline.cancel(false);
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            String method = exchange.getRequestMethod();
            if (!PATH.equals(exchange.getRequestURI().getPath())) {
                send(exchange, HttpURLConnection.HTTP_NOT_FOUND, "The metrics are at " + PATH + "\n");
            } else if (method.equals("GET") || method.equals("HEAD")) {
                send(exchange, HttpURLConnection.HTTP_OK, metricsText.get());
            } else {
                exchange.getResponseHeaders().set("Allow", "GET, HEAD");
                send(exchange, HttpURLConnection.HTTP_BAD_METHOD, "Use GET\n");
            }
        }
    }

    private static void send(HttpExchange exchange, int status, String text) throws IOException {
        exchange.getResponseHeaders().set("Content-Type", PrometheusTextFormat.CONTENT_TYPE);
        if (exchange.getRequestMethod().equals("HEAD")) {
            exchange.sendResponseHeaders(status, -1);
        } else {
            byte[] body = text.getBytes(StandardCharsets.UTF_8);
            exchange.sendResponseHeaders(status, body.length);
            exchange.getResponseBody().write(body);
        }
    }
}
