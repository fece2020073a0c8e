package io.tocsin.registry.osgi;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigFile;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;

/**
 * The two streams of each configured device. They follow the file and not the collector, so subscribers notice neither
 * a change of the device's settings nor a restart of the southbound bundle.
 */
@Component(configurationPid = "io.tocsin.device", configurationPolicy = ConfigurationPolicy.REQUIRE)
public final class DeviceStreams {
    private final Registration streams;

    @Activate
    public DeviceStreams(@Reference RegistryService service, Map<String, Object> properties) {
        String name = ConfigFile.of(properties).name();
        streams = name.isEmpty() ? () -> {} : service.registry().catalog().addDevice(name);
    }

    @Modified
    void modified() {
        // Only the name matters here, and that cannot change.
    }

    @Deactivate
    void deactivate(int reason) {
        if (!ConfigApplier.isShutdown(reason)) {
            streams.close();
        }
    }
}
