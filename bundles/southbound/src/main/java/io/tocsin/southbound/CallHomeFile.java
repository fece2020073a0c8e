package io.tocsin.southbound;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import io.tocsin.southbound.device.FleetCollector;
import io.tocsin.southbound.settings.CallHomeConfig;
import io.tocsin.southbound.settings.DeviceEndpoint;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;

/** Applies {@code io.tocsin.callhome.cfg}. Without that file, nothing listens for devices that call home. */
final class CallHomeFile {
    static final ConfigKind KIND = ConfigKind.optional("io.tocsin.callhome", CallHomeConfig.class);

    private CallHomeFile() {}

    static Registration listen(FleetCollector collector, Settings settings) throws ConfigException {
        String host = settings.text("host");
        int port = settings.integer("port", 1, DeviceEndpoint.MAX_PORT);
        Duration timeout = settings.duration("login.timeout", Duration.ofSeconds(1));
        try {
            return collector.listen(new InetSocketAddress(InetAddress.getByName(host), port), timeout);
        } catch (IOException e) {
            throw settings.file()
                    .temporaryProblem(
                            "cannot listen on " + Texts.quote(host) + ", port " + port + ": " + e.getMessage());
        }
    }
}
