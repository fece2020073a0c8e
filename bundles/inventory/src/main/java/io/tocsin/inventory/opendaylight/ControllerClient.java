package io.tocsin.inventory.opendaylight;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Secret;
import io.tocsin.config.Settings;
import io.tocsin.config.UnitParser;
import io.tocsin.internal.text.Texts;
import io.tocsin.runtime.Failures;
import io.tocsin.runtime.Threads;
import io.tocsin.southbound.settings.DeviceEndpoint;
import io.tocsin.tls.TlsFiles;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Gets documents from the controller's RESTCONF, within a limit of time and of size. The login goes to the configured
 * URL and nowhere else. No message quotes an answer, because the controller's answers hold its devices' passwords.
 */
final class ControllerClient implements AutoCloseable {
    static final int MAX_ANSWER_BYTES = 32 << 20;
    private static final String URL = "opendaylight.url";
    private static final String USERNAME = "opendaylight.username";
    private static final String CA = "opendaylight.tls.ca";

    /** The inventory's own {@code tls.ca} is a default for its devices, so {@link TlsFiles} is given other settings. */
    @interface TlsKeys {
        String tls_ca() default "";
    }

    private final String root;
    private final String username;
    private final Secret password;
    private final Duration timeout;
    private final Optional<TlsFiles> tls;
    private @Nullable ExecutorService executor;
    private @Nullable HttpClient http;

    ControllerClient(Settings settings) throws ConfigException {
        root = settings.parsed(URL, ControllerClient::parseRoot);
        username = settings.text(USERNAME);
        if (username.contains(":")) {
            throw settings.problem(USERNAME, "cannot have a colon (RFC 7617 section 2)");
        }
        password = settings.secret("opendaylight.password")
                .orElseThrow(() -> settings.problem("opendaylight.password", "needs a value, or else its .file"));
        timeout = settings.duration("opendaylight.timeout", Duration.ofMillis(100));
        tls = settings.optional(CA).isEmpty() ? Optional.empty() : Optional.of(readTls(settings));
    }

    String root() {
        return root;
    }

    /** Returns the body at a path below the root. A failure's message continues a sentence about the controller. */
    byte[] get(String path) throws IOException {
        HttpRequest request = HttpRequest.newBuilder(URI.create(root + path))
                .header("Accept", "application/yang-data+json, application/json")
                .header("Authorization", authorization())
                .build();
        // The request's own timeout would end with the headers, and leave a body that trickles in unbounded.
        CompletableFuture<HttpResponse<Optional<byte[]>>> exchange =
                http().sendAsync(request, head -> new BoundedBody(head.statusCode() == 200 ? MAX_ANSWER_BYTES : 0));
        try {
            HttpResponse<Optional<byte[]>> response = exchange.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
            if (response.statusCode() != 200) {
                throw new IOException("answers " + response.statusCode() + explain(response.statusCode()));
            }
            return response.body()
                    .orElseThrow(() -> new IOException("answers with more than " + (MAX_ANSWER_BYTES >> 20) + " MiB"));
        } catch (TimeoutException e) {
            throw new IOException(
                    "gave no whole answer within " + UnitParser.format(timeout) + " (opendaylight.timeout)", e);
        } catch (ExecutionException e) {
            throw new IOException(explain(e), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("is not asked any more", e);
        } finally {
            exchange.cancel(true);
        }
    }

    /** Java 17 cannot close an HttpClient. Its selector thread ends once the client is garbage. */
    @Override
    public void close() {
        http = null;
        if (executor != null) {
            executor.shutdownNow();
        }
    }

    private String authorization() throws IOException {
        try {
            return "Basic " + Base64.getEncoder().encodeToString((username + ":" + password.read()).getBytes(UTF_8));
        } catch (IOException e) {
            throw new IOException("cannot be asked: " + e.getMessage(), e);
        }
    }

    private HttpClient http() {
        if (executor == null) {
            executor = Threads.fixedPool(1, Threads.factory("tocsin-opendaylight", ControllerClient.class));
        }
        if (tls.map(TlsFiles::refresh).orElse(false) || http == null) {
            HttpClient.Builder builder = HttpClient.newBuilder()
                    .version(HttpClient.Version.HTTP_1_1)
                    .followRedirects(HttpClient.Redirect.NEVER)
                    .connectTimeout(timeout.multipliedBy(2))
                    .executor(executor);
            tls.ifPresent(files -> builder.sslContext(files.context()));
            http = builder.build();
        }
        return http;
    }

    private static String explain(int status) {
        return switch (status) {
            case 401 -> ": it refuses opendaylight.username and opendaylight.password";
            case 403 -> ": opendaylight.username may not read the topology";
            case 404, 409 ->
                ": it is starting, it lacks the feature odl-netconf-topology, or opendaylight.url is not its RESTCONF"
                        + " root, which usually ends in /rests";
            default -> status / 100 == 3 ? ": a redirect is not followed; set opendaylight.url to its target" : "";
        };
    }

    private static String explain(ExecutionException failure) {
        Throwable rootCause = Failures.rootCause(failure);
        if (rootCause instanceof UnresolvedAddressException) {
            return "cannot be reached: its host name is unknown";
        }
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof ConnectException) {
                return "cannot be reached: the connection was refused, or there is no route";
            }
            if (cause instanceof SSLException) {
                return "cannot be reached over TLS (" + CA + " says which certificates to trust): "
                        + Texts.printable(String.valueOf(rootCause.getMessage()));
            }
        }
        return "broke off its answer, or does not speak HTTP";
    }

    private static TlsFiles readTls(Settings settings) throws ConfigException {
        if (!settings.text(URL).regionMatches(true, 0, "https:", 0, "https:".length())) {
            throw settings.problem(CA, "has a meaning only beside a URL with https");
        }
        return TlsFiles.read(ConfigKind.named(settings.file().pid(), TlsKeys.class)
                .read(ConfigDefinition.ofText(settings.file(), Map.of(TlsFiles.CA, settings.text(CA)))));
    }

    /** The text is never quoted, since it may hold a login. */
    private static String parseRoot(String text) {
        if (text.contains("@")) {
            throw new IllegalArgumentException(
                    "cannot hold a login; use opendaylight.username and opendaylight.password");
        }
        String wrong = "is not the URL of a RESTCONF root, such as http://127.0.0.1:8181/rests";
        try {
            URI url = new URI(text);
            boolean isHttp = "http".equalsIgnoreCase(url.getScheme()) || "https".equalsIgnoreCase(url.getScheme());
            if (!isHttp
                    || url.getHost() == null
                    || url.getPort() > DeviceEndpoint.MAX_PORT
                    || url.getRawQuery() != null
                    || url.getRawFragment() != null) {
                throw new IllegalArgumentException(wrong);
            }
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException(wrong, e);
        }
        return text.replaceFirst("/++$", "");
    }
}
