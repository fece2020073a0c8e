package io.tocsin.http.server;

import io.tocsin.http.api.HttpCall;
import io.tocsin.http.api.HttpException;
import io.tocsin.http.config.HttpSettings;
import io.tocsin.internal.text.Texts;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.eclipse.jetty.server.Response;

/**
 * Keeps another site from acting or reading through the browser of a user, which sends that user's password with any
 * request. Programs other than browsers send none of the headers that are looked at here, except {@code Host}.
 */
final class CrossSiteGuard {
    /** An event is a device's text. These keep a browser from running, framing or embedding any response. */
    private static final Map<String, String> RESPONSE_HEADERS = Map.of(
            "X-Content-Type-Options", "nosniff",
            "Content-Security-Policy",
                    "default-src 'none'; connect-src 'self'; form-action 'none'; frame-ancestors 'none'",
            "X-Frame-Options", "DENY",
            "Cross-Origin-Resource-Policy", "same-origin",
            "Referrer-Policy", "same-origin",
            "Cache-Control", "no-store");

    private static final Pattern IP_ADDRESS = Pattern.compile("\\d{1,3}(\\.\\d{1,3}){3}|\\[[0-9a-f:.]+]");

    private CrossSiteGuard() {}

    static void addHeaders(Response response) {
        RESPONSE_HEADERS.forEach(response.getHeaders()::put);
    }

    /**
     * Refuses a name that is not ours. A site can make its own name resolve to this server, and its pages then have the
     * same origin as our responses. With TLS the browser notices that by the certificate.
     */
    static void checkHost(HttpCall call, HttpSettings settings) {
        String host =
                call.header("Host").orElse("localhost").toLowerCase(Locale.ROOT).replaceFirst("\\.?(:\\d*)?$", "");
        if (settings.tls().isEmpty()
                && !settings.names().contains(host)
                && !IP_ADDRESS.matcher(host).matches()) {
            throw new HttpException(
                    421,
                    "this server is not known as " + Texts.quote(host) + "; add that to the key names in "
                            + HttpSettings.PID + ".cfg");
        }
    }

    /** Refuses what a page of another origin has asked for, except that the user may follow a link from it. */
    static void checkOrigin(HttpCall call) {
        Optional<String> site = call.header("Sec-Fetch-Site");
        // Browsers send Sec-Fetch-Site only over TLS and to loopback. They send Origin with every POST.
        boolean allowed = site.isPresent()
                ? site.get().equals("same-origin") || site.get().equals("none") || followsLink(call)
                : call.header("Origin").map(call.origin()::equalsIgnoreCase).orElse(true);
        if (!allowed) {
            throw new HttpException(403, "a page of another site may not use this server");
        }
    }

    private static boolean followsLink(HttpCall call) {
        return call.method().equals("GET")
                && call.header("Sec-Fetch-Mode").orElse("").equals("navigate")
                && call.header("Sec-Fetch-Dest").orElse("").equals("document");
    }
}
