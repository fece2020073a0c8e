package io.tocsin.southbound.settings;

import io.tocsin.config.ConfigException;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a device is reached over SSH.
 *
 * @param host empty if the device calls home
 * @param hostKey the configured fingerprint, as OpenSSH prints it
 * @param keepalive zero for none
 * @param command what to run in place of the {@code netconf} subsystem, if anything
 */
public record DeviceEndpoint(
        String host,
        int port,
        Optional<String> hostKey,
        boolean legacyAlgorithms,
        Duration loginTimeout,
        Duration keepalive,
        Optional<String> command) {
    public static final int MAX_PORT = 65_535;

    private static final Pattern FINGERPRINT = Pattern.compile("(?i:SHA256):([A-Za-z0-9+/]{43})=?");
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}._-]+");
    private static final Pattern IPV6 =
            Pattern.compile("\\[?([\\p{XDigit}.]*:[\\p{XDigit}.]*:[\\p{XDigit}:.]*(?:%[\\w.-]+)?)]?");

    /** An IPv6 address takes a port only after brackets, since its last group could not be told from one. */
    private static final Pattern WITH_PORT = Pattern.compile("(\\[[^]]+]|[^:]+):([^:]*)");

    /** Returns whether a value of the key {@code host} ends with a port. */
    public static boolean hasPort(String host) {
        return WITH_PORT.matcher(host).matches();
    }

    static DeviceEndpoint read(Settings settings) throws ConfigException {
        boolean callsHome = settings.flag("callhome");
        Optional<String> hostKey = settings.optional("host.key").isEmpty()
                ? Optional.empty()
                : Optional.of(settings.parsed("host.key", DeviceEndpoint::fingerprint));
        if (callsHome && settings.optional("host").isPresent()) {
            throw settings.problem("host", "cannot stand beside callhome = true: the device connects to Tocsin");
        }
        if (callsHome && hostKey.isEmpty()) {
            throw settings.problem("host.key", "needs a value when callhome = true: it identifies the caller");
        }
        return new DeviceEndpoint(
                callsHome ? "" : settings.parsed("host", DeviceEndpoint::host),
                port(settings),
                hostKey,
                settings.flag("legacy.algorithms"),
                settings.duration("login.timeout", DeviceSettings.MIN_TIMEOUT),
                settings.duration("keepalive", Duration.ZERO),
                settings.optional("command"));
    }

    public boolean callsHome() {
        return host.isEmpty();
    }

    /** Returns the address in the form that is shown to operators. */
    public String address() {
        return callsHome() ? "call home" : (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }

    private static int port(Settings settings) throws ConfigException {
        int port = settings.integer("port", 1, MAX_PORT);
        Matcher address = WITH_PORT.matcher(settings.optional("host").orElse(""));
        if (!address.matches()) {
            return port;
        }
        int inHost = address.group(2).matches("\\d{1,5}") ? Integer.parseInt(address.group(2)) : 0;
        if (inHost < 1 || inHost > MAX_PORT) {
            throw settings.problem(
                    "host", Texts.quote(address.group()) + " does not end with a port from 1 to " + MAX_PORT);
        }
        if (settings.has("port") && inHost != port) {
            throw settings.problem("port", port + " is not the port in host, " + inHost + "; keep one of them");
        }
        return inHost;
    }

    private static String host(String text) {
        Matcher address = WITH_PORT.matcher(text);
        String host = address.matches() ? address.group(1) : text;
        Matcher ipv6 = IPV6.matcher(host);
        if (ipv6.matches()) {
            return ipv6.group(1);
        }
        if (!NAME.matcher(host).matches()) {
            throw new IllegalArgumentException(Texts.quote(text)
                    + " is not a host name or address, such as r1.example, 192.0.2.1:830 or [2001:db8::1]:830");
        }
        return host;
    }

    private static String fingerprint(String text) {
        Matcher parts = FINGERPRINT.matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException(
                    Texts.quote(text) + " is not a fingerprint as ssh-keygen -l prints it: SHA256: and 43 characters");
        }
        return "SHA256:" + parts.group(1);
    }
}
