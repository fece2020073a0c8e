package io.tocsin.senders.relay;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import io.tocsin.output.OutputSpec;
import io.tocsin.output.Outputs;
import io.tocsin.tls.TlsFiles;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Runs a syslog relay for each file {@code io.tocsin.relay-NAME.cfg}. */
@Component(
        service = {},
        configurationPolicy = ConfigurationPolicy.IGNORE)
public final class Relays {
    static final String PID = "io.tocsin.relay";
    static final ConfigKind KIND = ConfigKind.named(PID, RelayConfig.class);

    private static final Pattern HOST = Pattern.compile("[\\w.-]+|\\[?(?:\\p{XDigit}*:){2}[\\w:.%]*]?");
    private static final int TCP_BATCH = 1000;
    /** A batch of this size fits into a server's socket buffer. */
    private static final int UDP_BATCH = 50;

    private static final int MAX_DATAGRAM_BYTES = 65_507;
    private static final int MAX_FRAME_BYTES = 256 << 10;

    private final Registration relays;

    @Activate
    public Relays(@Reference Outputs outputs) {
        relays = outputs.run(KIND, settings -> read(settings, Clock.systemUTC()));
    }

    @Deactivate
    void deactivate() {
        relays.close();
    }

    static OutputSpec read(Settings settings, Clock clock) throws ConfigException {
        String transport = settings.choice("transport", "tcp", "tls", "udp");
        boolean isUdp = transport.equals("udp");
        String host = settings.text("host");
        if (!HOST.matcher(host).matches()) {
            throw settings.problem(
                    "host", Texts.quote(host) + " is not a name or an address; the port has its own key");
        }
        int port = integer(settings, "port", 1, 65_535).orElse(transport.equals("tls") ? 6514 : 514);
        SyslogServer server = new SyslogServer(
                host, port, readTls(settings, transport), settings.duration("timeout", Duration.ofMillis(100)));
        // Servers should take 2048 bytes (RFC 5426, section 3.2), and rsyslog cuts a frame at 8096.
        SyslogFormatter formatter = new SyslogFormatter(
                settings.choice("facility", SyslogFormatter.FACILITIES.toArray(String[]::new)),
                integer(
                                settings,
                                "message.max",
                                SyslogFormatter.MIN_BYTES,
                                isUdp ? MAX_DATAGRAM_BYTES : MAX_FRAME_BYTES)
                        .orElse(isUdp ? 2048 : 8000));
        return new OutputSpec(
                        settings,
                        () -> isUdp
                                ? new UdpRelaySender(server, formatter)
                                : new TcpRelaySender(server, formatter, clock))
                .readBackfill()
                .batchSize(isUdp ? UDP_BATCH : TCP_BATCH)
                .maxRetryDelay(settings.duration("retry.max", Duration.ofMillis(100)));
    }

    private static Optional<TlsFiles> readTls(Settings settings, String transport) throws ConfigException {
        if (transport.equals("tls")) {
            return Optional.of(TlsFiles.read(settings));
        }
        for (String key : List.of(TlsFiles.CA, TlsFiles.CERTIFICATE, TlsFiles.KEY)) {
            if (settings.optional(key).isPresent()) {
                throw settings.problem(key, "needs transport = tls; without it the events would go unencrypted");
            }
        }
        return Optional.empty();
    }

    private static Optional<Integer> integer(Settings settings, String key, int min, int max) throws ConfigException {
        return settings.optional(key).isPresent() ? Optional.of(settings.integer(key, min, max)) : Optional.empty();
    }
}
