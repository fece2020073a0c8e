package io.tocsin.senders.http;

import io.tocsin.config.ConfigException;
import io.tocsin.config.Secret;
import io.tocsin.config.Settings;
import io.tocsin.output.SendException;
import io.tocsin.tls.TlsFiles;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpRequest;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * Where an output posts to, from the keys {@code url}, {@code header.NAME}, {@code timeout} and {@code tls.*}. Any part of
 * a URL or a header can be a secret, so no message here repeats one. Their {@code .file} twins are read for each request.
 */
public final class HttpTarget {
    /** The prefix of the keys that add headers. */
    public static final String HEADERS = "header.";

    private static final String FILE_SUFFIX = ".file";
    private static final int MAX_PORT = 65_535;
    /** A token of RFC 9110, section 5.6.2. */
    private static final Pattern HEADER_NAME = Pattern.compile("[A-Za-z0-9!#$%&'*+.^_`|~-]+");

    private static final Pattern HEADER_VALUE = Pattern.compile("[\\t\\x20-\\x7E]+");
    private static final Set<String> RESERVED_HEADERS =
            Set.of("connection", "content-length", "expect", "host", "idempotency-key", "transfer-encoding", "upgrade");

    private final Secret url;
    private final Map<String, Secret> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Duration timeout;
    private final TlsFiles tls;

    /** Checks all that the file itself holds. */
    public HttpTarget(Settings settings) throws ConfigException {
        url = settings.secret("url").orElseThrow(() -> settings.problem("url", "needs a value"));
        for (String key : settings.family(HEADERS).keySet()) {
            addHeader(
                    settings, key.endsWith(FILE_SUFFIX) ? key.substring(0, key.length() - FILE_SUFFIX.length()) : key);
        }
        timeout = settings.duration("timeout", Duration.ofMillis(100));
        try {
            if (url.value().isPresent()) {
                readUrl();
            }
            for (Secret header : headers.values()) {
                if (header.value().isPresent()) {
                    readHeader(header);
                }
            }
        } catch (IOException e) {
            throw settings.file().problem(String.valueOf(e.getMessage()));
        }
        tls = TlsFiles.read(settings);
    }

    private void addHeader(Settings settings, String name) throws ConfigException {
        // A line that lost its equals sign has the secret in its key.
        Secret value = settings.secret(HEADERS + name)
                .filter(given -> HEADER_NAME.matcher(name).matches())
                .orElseThrow(() -> settings.file().problem("has a header that is not written as header.NAME = VALUE"));
        if (RESERVED_HEADERS.contains(name.toLowerCase(Locale.ROOT))) {
            throw settings.problem(HEADERS + name, "is set by Tocsin, and cannot be changed");
        }
        Secret other = headers.put(name, value);
        if (other != null && !other.equals(value)) {
            throw settings.problem(HEADERS + name, "is given twice");
        }
    }

    Duration timeout() {
        return timeout;
    }

    TlsFiles tls() {
        return tls;
    }

    /** Returns a request with all headers. {@code path} is added to the URL's path, unless that ends with it already. */
    HttpRequest.Builder newRequest(String path) throws SendException {
        try {
            URI uri = readUrl();
            HttpRequest.Builder request = HttpRequest.newBuilder(withoutLogin(uri, path))
                    .header("Content-Type", "application/json")
                    .header("User-Agent", "Tocsin");
            String login = uri.getUserInfo();
            if (login != null) {
                byte[] pair = (login.contains(":") ? login : login + ":").getBytes(StandardCharsets.UTF_8);
                request.header("Authorization", "Basic " + Base64.getEncoder().encodeToString(pair));
            }
            for (Map.Entry<String, Secret> header : headers.entrySet()) {
                request.setHeader(header.getKey(), readHeader(header.getValue()));
            }
            return request;
        } catch (IOException e) {
            throw SendException.failed(String.valueOf(e.getMessage()));
        }
    }

    private static URI withoutLogin(URI uri, String addedPath) {
        String path = uri.getRawPath();
        if (!addedPath.isEmpty()) {
            path = path.replaceFirst("/+$", "");
            path = path.endsWith(addedPath) ? path : path + addedPath;
        }
        String port = uri.getPort() < 0 ? "" : ":" + uri.getPort();
        String query = uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery();
        return URI.create(uri.getScheme() + "://" + uri.getHost() + port + path + query);
    }

    private URI readUrl() throws IOException {
        URI uri;
        try {
            uri = new URI(url.read());
        } catch (URISyntaxException e) {
            throw invalid(url, "is not a URL: " + e.getReason() + " at character " + (e.getIndex() + 1));
        }
        if (!"http".equalsIgnoreCase(uri.getScheme()) && !"https".equalsIgnoreCase(uri.getScheme())) {
            throw invalid(url, "must begin with http:// or https://");
        }
        if (uri.getHost() == null || uri.getPort() == 0 || uri.getPort() > MAX_PORT) {
            throw invalid(url, "has no valid host and port; a host's name has only letters, digits, dots and hyphens");
        }
        return uri;
    }

    private static String readHeader(Secret header) throws IOException {
        String value = header.read();
        if (!HEADER_VALUE.matcher(value).matches()) {
            throw invalid(header, "may hold only printable ASCII, on one line");
        }
        return value;
    }

    private static IOException invalid(Secret secret, String what) {
        return new IOException(secret.key() + (secret.file().isPresent() ? FILE_SUFFIX : "") + ": " + what);
    }
}
