package io.tocsin.southbound;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigFiles;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.request.DeviceRequests;
import io.tocsin.internal.status.DeviceDirectory;
import io.tocsin.internal.status.ManagedDevices;
import io.tocsin.internal.status.ProblemSource;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.Threads;
import io.tocsin.southbound.device.FleetCollector;
import io.tocsin.southbound.settings.DeviceSettings;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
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
    private static final Duration MIN_RELOAD_INTERVAL = Duration.ofSeconds(2);
    private static final Duration MAX_RELOAD_INTERVAL = Duration.ofSeconds(30);
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(1);

    /** With very many disabled devices, the thread rests this many times as long as reading them took. */
    private static final int REST_FACTOR = 50;

    private final ScheduledExecutorService reloader =
            Threads.scheduler(1, Threads.factory("tocsin-device-overrides", CollectorService.class));
    private final FleetCollector collector;
    private final DeviceSet devices;
    private final List<Registration> watches;
    private final ServiceRegistration<DeviceRequests> requests;

    @Activate
    public CollectorService(
            BundleContext context,
            @Reference EventLog log,
            @Reference FilterEngine filters,
            @Reference ConfigFiles files,
            @Reference DeviceDirectory directory)
            throws Exception {
        collector = new FleetCollector(log, filters, Clock.systemUTC());
        devices = new DeviceSet(collector, log, filters, directory, Clock.systemUTC());
        requests = context.registerService(DeviceRequests.class, collector.requests(), null);
        PushSet pushes = new PushSet(collector, filters);
        watches = List.of(
                directory.watch(pushes::devicesChanged),
                files.watch(PushSet.KIND, pushes),
                context.registerService(ManagedDevices.class, devices, null)::unregister,
                files.watch(DeviceSettings.KIND, devices),
                context.registerService(ProblemSource.class, devices, null)::unregister,
                files.run(CallHomeFile.KIND, settings -> CallHomeFile.listen(collector, settings)));
        reloadOverridesAfter(MIN_RELOAD_INTERVAL);
    }

    @Deactivate
    public void close() {
        requests.unregister();
        Threads.stop(reloader, Deadlines.after(STOP_TIMEOUT));
        watches.forEach(Registration::close);
        devices.close();
        collector.close();
    }

    /** The log's state tells nobody of a change, so another node's {@code device-disable} is found by asking. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private void reloadOverridesAfter(Duration delay) {
        reloader.schedule(
                () -> {
                    long start = System.nanoTime();
                    try {
                        devices.reloadOverrides();
                    } finally {
                        long rest = Math.min(MAX_RELOAD_INTERVAL.toNanos(), REST_FACTOR * (System.nanoTime() - start));
                        reloadOverridesAfter(Duration.ofNanos(Math.max(MIN_RELOAD_INTERVAL.toNanos(), rest)));
                    }
                },
                delay.toNanos(),
                TimeUnit.NANOSECONDS);
    }
}
