package io.tocsin.southbound;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigProblems;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.southbound.device.CollectedDevice;
import io.tocsin.southbound.settings.DeviceConfig;
import io.tocsin.southbound.settings.DeviceSettings;
import java.time.Instant;
import java.util.Map;
import java.util.function.Consumer;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.annotations.Designate;

/** One {@code io.tocsin.device-NAME.cfg}. A change makes a new one, which resumes where this one ends. */
@Component(configurationPid = "io.tocsin.device", configurationPolicy = ConfigurationPolicy.REQUIRE, immediate = true)
@Designate(ocd = DeviceConfig.class, factory = true)
public final class ConfiguredDevice implements ManagedDevice {
    private final CollectorService service;
    private final String name;
    private ManagedDevice device;
    private Registration running;

    @Activate
    public ConfiguredDevice(
            @Reference CollectorService service, @Reference ConfigProblems problems, Map<String, Object> properties) {
        this.service = service;
        this.name = ConfigFile.of(properties).name();
        try {
            CollectedDevice collected = service.collector().add(DeviceSettings.read(properties, service.filters()));
            device = collected;
            running = collected::close;
        } catch (ConfigException e) {
            device = new InvalidDevice(name, e.getMessage(), Instant.now());
            running = problems.report(e);
        }
        service.configuredDevices().add(name);
    }

    @Deactivate
    public void close() {
        service.configuredDevices().remove(name);
        running.close();
    }

    @Override
    public DeviceStatus status() {
        return device.status();
    }

    @Override
    public void test(Consumer<DeviceTestStep> steps) throws InterruptedException {
        device.test(steps);
    }
}
