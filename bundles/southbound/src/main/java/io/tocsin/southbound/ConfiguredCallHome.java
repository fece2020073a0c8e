package io.tocsin.southbound;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import io.tocsin.southbound.device.FleetCollector;
import io.tocsin.southbound.settings.CallHomeConfig;
import io.tocsin.southbound.settings.DeviceEndpoint;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.annotations.Designate;

/** {@code io.tocsin.callhome.cfg}: with no file, there is no listener. */
@Component(configurationPid = "io.tocsin.callhome", configurationPolicy = ConfigurationPolicy.REQUIRE)
@Designate(ocd = CallHomeConfig.class)
public final class ConfiguredCallHome {
    private Registration running;

    @Activate
    public ConfiguredCallHome(
            @Reference CollectorService service, @Reference ConfigProblems problems, Map<String, Object> properties) {
        try {
            running = listen(service.collector(), Settings.of(CallHomeConfig.class, properties));
        } catch (ConfigException e) {
            running = problems.report(e);
        }
    }

    @Deactivate
    public void close() {
        running.close();
    }

    private static Registration listen(FleetCollector collector, Settings settings) throws ConfigException {
        String host = settings.text("host");
        int port = settings.integer("port", 1, DeviceEndpoint.MAX_PORT);
        Duration timeout = settings.duration("login.timeout", Duration.ofSeconds(1));
        try {
            return collector.listen(new InetSocketAddress(InetAddress.getByName(host), port), timeout);
        } catch (IOException e) {
            throw settings.file()
                    .problem("cannot listen on " + Texts.quote(host) + ", port " + port + ": " + e.getMessage());
        }
    }
}
