package io.tocsin.http.server;

import io.tocsin.api.SubscriptionRequest;
import io.tocsin.http.api.ErrorFormat;
import io.tocsin.http.api.EventEncoder;
import io.tocsin.http.api.EventStreamWriter;
import io.tocsin.http.api.HttpCall;
import io.tocsin.http.api.HttpException;
import io.tocsin.http.api.HttpUser;
import io.tocsin.http.api.Route;
import io.tocsin.http.login.RetryLaterException;
import io.tocsin.http.stream.MessageFraming;
import io.tocsin.http.stream.ResponseStream;
import io.tocsin.internal.text.Texts;
import io.tocsin.json.JsonObject;
import io.tocsin.query.NodeView;
import io.tocsin.runtime.Failures;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.BufferUtil;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/** One request as its handler sees it. It copies what it needs from Jetty's request, which Jetty reuses afterwards. */
final class JettyCall implements HttpCall {
    /** A body of up to this size is not counted in the shared memory, so a refusal can always be sent. */
    static final int SMALL_BODY_SIZE = 8 << 10;

    private static final String EVENT_STREAM = "text/event-stream";
    private static final Duration RECONNECT_DELAY = Duration.ofSeconds(2);

    private final ServerResources server;
    private final JettyExchange exchange;
    private final Response response;
    private final String method;
    private final String path;
    private final String query;
    private final String origin;
    private final HttpFields headers;
    private final InetSocketAddress remoteAddress;
    private final Instant start;
    private final Map<String, String> responseHeaders = new ConcurrentHashMap<>();
    private final AtomicBoolean responded = new AtomicBoolean();
    private volatile @Nullable Route route;
    private volatile @Nullable HttpUser user;
    private volatile byte @Nullable [] body;
    private volatile @Nullable ResponseStream stream;
    private int reservedBytes;

    JettyCall(ServerResources server, Request request, Response response, JettyExchange exchange) {
        this.server = server;
        this.exchange = exchange;
        this.response = response;
        method = request.getMethod();
        path = Objects.requireNonNullElse(request.getHttpURI().getPath(), "/");
        query = Objects.requireNonNullElse(request.getHttpURI().getQuery(), "");
        headers = request.getHeaders().asImmutable();
        origin = (server.settings().tls().isPresent() ? "https://" : "http://")
                + Objects.requireNonNullElse(
                        headers.get(HttpHeader.HOST), request.getHttpURI().getAuthority());
        remoteAddress = (InetSocketAddress) request.getConnectionMetaData().getRemoteSocketAddress();
        start = server.node().clock().instant();
        exchange.onClose(this::releaseMemory);
    }

    void setRoute(Route route) {
        this.route = route;
    }

    void setUser(HttpUser user) {
        this.user = user;
    }

    void setBody(byte[] body) {
        this.body = body;
    }

    boolean isStreaming() {
        return stream != null;
    }

    boolean isAnswered() {
        return responded.get() || exchange.isClosed();
    }

    /** Counts part of a body in the memory that all requests share, until the call closes. */
    synchronized void reserve(int bytes) {
        if (exchange.isClosed() || !server.bodyMemory().tryAcquire(bytes)) {
            throw new HttpException(503, "the memory that the bodies of all requests and responses share is used up");
        }
        reservedBytes += bytes;
    }

    /** Looks after a call that takes long. It is called about once a second. */
    void tick(Instant now) {
        if (body != null) {
            exchange.checkClient();
            Optional.ofNullable(stream).ifPresent(ResponseStream::tick);
        } else if (now.isAfter(start.plus(server.settings().requestTimeout()))) {
            boolean loggingIn = user == null
                    && Optional.ofNullable(route).map(Route::needsLogin).orElse(true);
            fail(new HttpException(
                    loggingIn ? 503 : 408,
                    (loggingIn ? "the realm did not answer" : "the body did not arrive")
                            + " within the limit request.timeout"));
        }
    }

    void abort() {
        exchange.abort();
    }

    @Override
    public String method() {
        return method;
    }

    @Override
    public String rawPath() {
        return path;
    }

    @Override
    public List<String> segments() {
        return RequestTarget.rawSegments(path).stream()
                .map(RequestTarget::decode)
                .toList();
    }

    @Override
    public String pathParameter(String name) {
        String pattern = Objects.requireNonNull(route).path();
        return segments().get(RequestTarget.rawSegments(pattern).indexOf("{" + name + "}"));
    }

    @Override
    public Map<String, List<String>> parameters() {
        return RequestTarget.parameters(query);
    }

    @Override
    public Optional<String> parameter(String name) {
        List<String> values = parameters().getOrDefault(name, List.of());
        if (values.size() > 1) {
            throw new HttpException(400, "the parameter " + name + " is given more than once");
        }
        return values.stream().findFirst();
    }

    @Override
    public Optional<String> header(String name) {
        String separator = name.equalsIgnoreCase("Cookie") ? "; " : ", ";
        return headers.getValuesList(name).stream().reduce((earlier, later) -> earlier + separator + later);
    }

    @Override
    public String contentType() {
        return AcceptHeader.mediaType(header("Content-Type").orElse(""));
    }

    @Override
    public Optional<String> preferredType(String... offered) {
        return AcceptHeader.choose(header("Accept").orElse(""), List.of(offered));
    }

    @Override
    public byte[] body() {
        return Objects.requireNonNullElse(body, new byte[0]);
    }

    @Override
    public String origin() {
        return origin;
    }

    @Override
    public InetSocketAddress remoteAddress() {
        return remoteAddress;
    }

    @Override
    public HttpUser user() {
        return Optional.ofNullable(user).orElseThrow(() -> new HttpException(401, "this needs a login"));
    }

    @Override
    public NodeView view() {
        return server.node().viewOf(user().name(), user().roles());
    }

    @Override
    public CompletableFuture<HttpUser> logIn(String name, String password) {
        return server.logins().byPassword(name, password, remoteAddress);
    }

    @Override
    public void setHeader(String name, String value) {
        responseHeaders.put(name, value);
    }

    @Override
    public void respond(int status) {
        if (responded.compareAndSet(false, true) && prepare(status, "")) {
            exchange.finish(BufferUtil.EMPTY_BUFFER);
        }
    }

    @Override
    public void respond(int status, String contentType, byte[] content) {
        if (content.length > SMALL_BODY_SIZE && status < 400) {
            try {
                reserve(content.length);
            } catch (HttpException e) {
                fail(e);
                return;
            }
        }
        if (responded.compareAndSet(false, true) && prepare(status, contentType)) {
            response.getHeaders().put(HttpHeader.CONTENT_LENGTH, content.length);
            exchange.finish(ByteBuffer.wrap(content));
        }
    }

    @Override
    public void respond(int status, String contentType, JsonObject content) {
        respond(status, contentType, (content + "\n").getBytes(StandardCharsets.UTF_8));
    }

    @Override
    public void fail(Throwable cause) {
        HttpException error = HttpErrors.expected(cause).orElseGet(() -> unexpected(cause));
        ResponseStream open = stream;
        if (open != null) {
            if (!open.discardIfUnsent()) {
                open.abort(error.detail());
                return;
            }
            stream = null;
            responded.set(false);
        }
        if ((error.status() == 429 || error.status() == 503) && resumesEventStream()) {
            // An EventSource gives up for good at any status but 200, and tries again after a cut.
            ResponseStream retry = open(EVENT_STREAM, MessageFraming.SERVER_SENT_EVENTS);
            retry.sendRetry(RECONNECT_DELAY);
            retry.abort(error.detail());
            return;
        }
        if (error.status() == 401) {
            responseHeaders.putIfAbsent("WWW-Authenticate", "Basic realm=\"Tocsin\", charset=\"UTF-8\"");
        } else if (error.status() == 429 || error.status() == 503) {
            setHeader(
                    "Retry-After", error instanceof RetryLaterException later ? String.valueOf(later.seconds()) : "1");
        }
        try {
            Optional.ofNullable(route)
                    .map(Route::errors)
                    .orElse(ErrorFormat.PROBLEM_JSON)
                    .respond(this, error);
        } catch (RuntimeException e) {
            ErrorFormat.PROBLEM_JSON.respond(this, error);
        }
    }

    @Override
    public void streamEvents(SubscriptionRequest request, EventEncoder encoder) {
        SubscriptionResponse.start(this, request, encoder);
    }

    @Override
    public EventStreamWriter openEventStream() {
        EventStreamWriter writer = open(EVENT_STREAM, MessageFraming.SERVER_SENT_EVENTS);
        writer.flush();
        return writer;
    }

    @Override
    public EventStreamWriter openStream(String contentType) {
        return open(contentType, MessageFraming.NONE);
    }

    @Override
    public void onClose(Runnable listener) {
        exchange.onClose(listener);
    }

    private boolean resumesEventStream() {
        return user != null
                && method.equals("GET")
                && header("Last-Event-ID").filter(id -> !id.isBlank()).isPresent()
                && preferredType("application/json", EVENT_STREAM).equals(Optional.of(EVENT_STREAM));
    }

    private ResponseStream open(String contentType, MessageFraming framing) {
        String client = Optional.ofNullable(user)
                        .map(known -> Texts.quote(known.name()) + " at ")
                        .orElse("")
                + remoteAddress.getAddress().getHostAddress();
        ResponseStream opened = new ResponseStream(exchange, framing, server.streams(), client);
        // This asks nginx not to hold events back.
        setHeader("X-Accel-Buffering", "no");
        if (!responded.compareAndSet(false, true) || !prepare(200, contentType)) {
            opened.close();
            return opened;
        }
        if (method.equals("HEAD")) {
            opened.close();
            exchange.write(BufferUtil.EMPTY_BUFFER, Callback.from(exchange::complete, failure -> exchange.abort()));
        }
        stream = method.equals("HEAD") ? null : opened;
        exchange.onClose(opened::close);
        return opened;
    }

    /** Sets the status and the headers, and returns false if the client has gone. */
    private boolean prepare(int status, String contentType) {
        if (exchange.isClosed()) {
            return false;
        }
        response.setStatus(status);
        CrossSiteGuard.addHeaders(response);
        if (!contentType.isEmpty()) {
            boolean needsCharset = contentType.startsWith("text/") && !contentType.contains("charset");
            response.getHeaders().put(HttpHeader.CONTENT_TYPE, contentType + (needsCharset ? "; charset=utf-8" : ""));
        }
        responseHeaders.forEach(response.getHeaders()::put);
        boolean hasBody =
                headers.contains(HttpHeader.TRANSFER_ENCODING) || headers.getLongField(HttpHeader.CONTENT_LENGTH) > 0;
        if (hasBody && body == null) {
            // The rest of the body will not be read, so no further request can follow it.
            response.getHeaders().put(HttpHeader.CONNECTION, "close");
        }
        if (status >= 400) {
            server.errorResponses().incrementAndGet();
        }
        return true;
    }

    private HttpException unexpected(Throwable cause) {
        String request = "HTTP request " + Texts.quote(method + " " + path);
        server.log().error("The " + request + " failed", cause);
        server.streams()
                .failures()
                .add("The " + request + " failed: "
                        + Texts.quote(Failures.rootCause(cause).toString()));
        return new HttpException(500, "Tocsin failed unexpectedly; an admin finds the cause with log:display");
    }

    private synchronized void releaseMemory() {
        server.bodyMemory().release(reservedBytes);
        reservedBytes = 0;
    }
}
