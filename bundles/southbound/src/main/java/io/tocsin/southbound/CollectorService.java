package io.tocsin.southbound;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigFiles;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.request.DeviceRequests;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.southbound.device.FleetCollector;
import java.time.Clock;
import java.util.List;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Runs the collector while there is a log, and feeds it the devices, push subscriptions and call home listener. */
@Component(configurationPolicy = ConfigurationPolicy.IGNORE)
public final class CollectorService {
    private final FleetCollector collector;
    private final DeviceSet devices;
    private final List<Registration> watches;
    private final ServiceRegistration<DeviceRequests> requests;

    @Activate
    public CollectorService(
            BundleContext context,
            @Reference EventLog log,
            @Reference FilterEngine filters,
            @Reference ConfigFiles files)
            throws Exception {
        collector = new FleetCollector(log, filters, Clock.systemUTC());
        devices = new DeviceSet(
                collector,
                filters,
                Clock.systemUTC(),
                device -> context.registerService(ManagedDevice.class, device, null)::unregister);
        requests = context.registerService(DeviceRequests.class, collector.requests(), null);
        watches = List.of(
                files.watch(DeviceSet.KIND, devices),
                files.watch(PushSet.KIND, new PushSet(collector, filters, devices)),
                files.run(CallHomeFile.KIND, settings -> CallHomeFile.listen(collector, settings)));
    }

    @Deactivate
    public void close() {
        requests.unregister();
        watches.forEach(Registration::close);
        devices.close();
        collector.close();
    }
}
