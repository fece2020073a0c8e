package io.tocsin.senders;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/** A web server that keeps each request, and answers as a test tells it. */
public final class HttpReceiver implements AutoCloseable {
    /** One request, and the status that it got. */
    public record Post(String uri, Headers headers, String body, int status) {}

    public final List<Post> posts = new CopyOnWriteArrayList<>();
    public final Map<String, String> answerHeaders = new ConcurrentHashMap<>();
    public volatile Function<String, Integer> status = body -> 200;
    private final HttpServer server;

    public HttpReceiver() throws IOException {
        this(HttpServer.create());
    }

    public HttpReceiver(HttpServer unbound) throws IOException {
        server = unbound;
        server.bind(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/", this::answer);
        server.start();
    }

    public String url() {
        return (server instanceof HttpsServer ? "https" : "http") + "://127.0.0.1:"
                + server.getAddress().getPort();
    }

    public List<String> accepted() {
        return posts.stream()
                .filter(post -> post.status() == 200)
                .map(Post::body)
                .toList();
    }

    /** A failure repeats the request's secrets, as careless servers do. */
    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            String body = new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
            Post post = new Post(
                    exchange.getRequestURI().toString(), exchange.getRequestHeaders(), body, status.apply(body));
            posts.add(post);
            answerHeaders.forEach(exchange.getResponseHeaders()::add);
            if (post.status() == 200) {
                exchange.sendResponseHeaders(200, -1);
            } else {
                exchange.sendResponseHeaders(post.status(), 0);
                exchange.getResponseBody()
                        .write((post.uri() + post.headers().entrySet()).getBytes(StandardCharsets.UTF_8));
            }
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
