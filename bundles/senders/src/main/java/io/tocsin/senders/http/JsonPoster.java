package io.tocsin.senders.http;

import io.tocsin.config.UnitParser;
import io.tocsin.output.SendException;
import io.tocsin.runtime.Failures;
import java.net.ConnectException;
import java.net.ProtocolException;
import java.net.UnknownHostException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.channels.UnresolvedAddressException;
import java.time.Clock;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Posts JSON to one target, a request at a time, and turns each answer into what the output must do next. A receiver may
 * echo the request, so of its answer only the status is ever shown.
 */
public final class JsonPoster implements AutoCloseable {
    /** These say that the body itself is at fault, so that sending it again cannot help. */
    private static final Set<Integer> REFUSALS = Set.of(400, 413, 422);

    private final HttpTarget target;
    private final String path;
    private final Clock clock;
    private @Nullable HttpConnection connection;
    private CompletableFuture<?> exchange = new CompletableFuture<>();
    private boolean closed;

    /** {@code path} is added to the target's URL, and may be empty. */
    public JsonPoster(HttpTarget target, String path, Clock clock) {
        this.target = target;
        this.path = path;
        this.clock = clock;
    }

    /** Checks the files that hold the URL and the headers, without a request. */
    public void checkFiles() throws SendException {
        target.newRequest(path);
    }

    /** Returns once the receiver has answered with a status of success. */
    public void post(byte[] json, Map<String, String> headers) throws SendException {
        HttpRequest.Builder request = target.newRequest(path).POST(HttpRequest.BodyPublishers.ofByteArray(json));
        headers.forEach(request::setHeader);
        HttpResponse.ResponseInfo answer = exchange(request.build());
        int status = answer.statusCode();
        if (status / 100 == 2) {
            return;
        }
        String cause = "the receiver answers with status " + status + advice(status);
        if (REFUSALS.contains(status)) {
            throw SendException.refused(cause);
        }
        throw SendException.retryAfter(
                cause,
                answer.headers().firstValue("Retry-After").map(this::delay).orElse(Duration.ZERO));
    }

    /** The timeout of a request would not cover the answer's body. Once the status is known, that body does not matter. */
    private HttpResponse.ResponseInfo exchange(HttpRequest request) throws SendException {
        AtomicReference<HttpResponse.@Nullable ResponseInfo> answer = new AtomicReference<>();
        CompletableFuture<?> started = start(request, info -> {
            answer.set(info);
            return HttpResponse.BodySubscribers.discarding();
        });
        String failure = "the output stops";
        try {
            started.get(target.timeout().toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException | CancellationException e) {
            failure = describe(e, request.uri().getHost());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            started.cancel(true);
        }
        HttpResponse.ResponseInfo info = answer.get();
        if (info == null) {
            throw SendException.failed(failure
                    + target.tls()
                            .problem(clock.instant())
                            .map(problem -> "; " + problem.getMessage())
                            .orElse(""));
        }
        return info;
    }

    private synchronized CompletableFuture<?> start(HttpRequest request, HttpResponse.BodyHandler<Void> handler)
            throws SendException {
        if (closed) {
            throw SendException.failed("the output stops");
        }
        if (target.tls().refresh() || connection == null) {
            Optional.ofNullable(connection).ifPresent(HttpConnection::close);
            connection = new HttpConnection(target.tls().context(), target.timeout());
        }
        exchange = connection.client().sendAsync(request, handler);
        return exchange;
    }

    /** The JDK's messages can quote the URL or the answer, so only those of TLS are used, without the host's name. */
    private String describe(Exception failure, String host) {
        Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
        Throwable root = Failures.rootCause(failure);
        if (cause instanceof TimeoutException || cause instanceof HttpTimeoutException) {
            return "the receiver does not answer within " + UnitParser.format(target.timeout());
        }
        if (root instanceof UnresolvedAddressException || root instanceof UnknownHostException) {
            return "the host in the URL is not known";
        }
        if (cause instanceof SSLException || root instanceof SSLException) {
            return "TLS fails: " + String.valueOf(root.getMessage()).replace(host, "the URL's host");
        }
        if (cause instanceof ConnectException) {
            return "the receiver refuses the connection, or cannot be reached";
        }
        return cause instanceof ProtocolException
                ? "the receiver's answer is not HTTP"
                : "the connection ended without an answer";
    }

    private static String advice(int status) {
        if (status / 100 == 3) {
            return "; redirects are not followed, so correct the URL";
        }
        return status == 401 || status == 403 ? "; check the credentials in the URL or the headers" : "";
    }

    /** Reads seconds or a date (RFC 9110, section 10.2.3). Anything else asks for no delay. */
    private Duration delay(String retryAfter) {
        if (retryAfter.matches("\\d+")) {
            return Duration.ofSeconds(retryAfter.length() > 9 ? Integer.MAX_VALUE : Long.parseLong(retryAfter));
        }
        try {
            return Duration.between(
                    clock.instant(), DateTimeFormatter.RFC_1123_DATE_TIME.parse(retryAfter, Instant::from));
        } catch (DateTimeException e) {
            return Duration.ZERO;
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        exchange.cancel(true);
        Optional.ofNullable(connection).ifPresent(HttpConnection::close);
    }
}
