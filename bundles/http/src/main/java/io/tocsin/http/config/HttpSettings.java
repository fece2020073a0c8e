package io.tocsin.http.config;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import io.tocsin.tls.TlsFiles;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The checked values of {@link HttpConfig}.
 *
 * @param names the host names that requests without TLS may ask for, in lower case
 */
public record HttpSettings(
        InetSocketAddress address,
        String realm,
        Optional<TlsFiles> tls,
        Set<String> names,
        int maxConnections,
        int maxHeaderSize,
        int maxBodySize,
        Duration requestTimeout,
        int maxQueries,
        int maxQueryEvents) {
    public static final String PID = "io.tocsin.http";
    public static final ConfigKind KIND = ConfigKind.optional(PID, HttpConfig.class);

    public static HttpSettings read(Settings settings) throws ConfigException {
        String host = settings.text("host");
        InetSocketAddress address = new InetSocketAddress(host, settings.integer("port", 0, 65_535));
        if (address.isUnresolved()) {
            throw settings.problem("host", Texts.quote(host) + " is not a known name or address");
        }
        Optional<TlsFiles> tls = Optional.of(TlsFiles.read(settings)).filter(TlsFiles::hasCertificate);
        if (!settings.flag("plaintext")
                && tls.isEmpty()
                && !address.getAddress().isLoopbackAddress()) {
            throw settings.problem(
                    "host",
                    Texts.quote(host) + " is beyond loopback, where passwords would cross the network in the clear;"
                            + " set tls.certificate and tls.key, or plaintext = true");
        }
        return new HttpSettings(
                address,
                settings.text("realm"),
                tls,
                names(settings, host),
                settings.integer("connections.max", 1, 1_000_000),
                (int) settings.size("header.size", 1 << 10, 1 << 20),
                (int) settings.size("body.size", 1 << 10, 64 << 20),
                settings.duration("request.timeout", Duration.ofSeconds(1)),
                settings.integer("queries.max", 1, 1_000_000),
                settings.integer("query.events.max", 1, Integer.MAX_VALUE));
    }

    private static Set<String> names(Settings settings, String host) throws ConfigException {
        for (String name : settings.list("names")) {
            if (!name.matches("[\\w.-]+")) {
                throw settings.problem("names", Texts.quote(name) + " is not a host name; leave out scheme and port");
            }
        }
        return Stream.concat(Stream.of("localhost", host), settings.list("names").stream())
                .map(name -> name.toLowerCase(Locale.ROOT))
                .collect(Collectors.toUnmodifiableSet());
    }
}
