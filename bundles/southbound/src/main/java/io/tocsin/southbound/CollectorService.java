package io.tocsin.southbound;

import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.southbound.device.FleetCollector;
import java.time.Clock;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** The one collector, for this bundle's other components. It comes and goes with the log. */
@Component(service = CollectorService.class, immediate = true)
public final class CollectorService {
    private final FleetCollector collector;
    private final FilterEngine filters;
    private final Set<String> configuredDevices = ConcurrentHashMap.newKeySet();

    @Activate
    public CollectorService(@Reference EventLog log, @Reference FilterEngine filters) throws Exception {
        this.collector = new FleetCollector(log, filters, Clock.systemUTC());
        this.filters = filters;
    }

    @Deactivate
    public void close() {
        collector.close();
    }

    FleetCollector collector() {
        return collector;
    }

    FilterEngine filters() {
        return filters;
    }

    /** The names of the devices that have a configuration, valid or not. Their components keep it. */
    Set<String> configuredDevices() {
        return configuredDevices;
    }
}
