package io.tocsin.inventory;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.DefinedDevices;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.StateStore;
import io.tocsin.internal.status.DeviceDirectory;
import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.status.MetricSource;
import io.tocsin.inventory.bundles.BundleDevices;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/**
 * Loads the inventories, and only then offers the directory of devices. The registry and the collector wait for that
 * service and stop before it goes, so they never see an inventory's devices missing that were not removed.
 */
@Component(
        service = {InventoryService.class, DeviceDirectory.class, MetricSource.class},
        configurationPolicy = ConfigurationPolicy.IGNORE,
        immediate = true)
public final class InventoryService implements DeviceDirectory, MetricSource {
    private final InventorySet inventories;
    private final DefinedDevices directory;
    private final BundleDevices bundleDevices;

    @Activate
    public InventoryService(
            BundleContext context,
            @Reference ConfigFiles files,
            @Reference StateStore state,
            @Reference FilterEngine filters) {
        Bundle framework = context.getBundle(Constants.SYSTEM_BUNDLE_LOCATION);
        BooleanSupplier shuttingDown = () -> framework.getState() == Bundle.STOPPING;
        inventories = new InventorySet(files, state, filters);
        directory = new DefinedDevices(files, shuttingDown);
        bundleDevices = new BundleDevices(files, state, filters, directory, BundleDevices.RETURN_TIMEOUT);
    }

    @Deactivate
    void deactivate() {
        directory.close();
        bundleDevices.close();
        inventories.close();
    }

    /** Returns the devices that other bundles have added. */
    public BundleDevices bundleDevices() {
        return bundleDevices;
    }

    @Override
    public Map<String, Map<String, String>> devices() {
        return directory.devices();
    }

    @Override
    public Registration watch(Consumer<Map<String, Map<String, String>>> listener) {
        return directory.watch(listener);
    }

    @Override
    public void refresh() {
        directory.refresh();
    }

    @Override
    public List<MetricSample> metrics() {
        return inventories.metrics();
    }
}
