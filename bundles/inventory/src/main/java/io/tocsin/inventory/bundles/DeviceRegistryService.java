package io.tocsin.inventory.bundles;

import io.tocsin.api.RefusedException;
import io.tocsin.api.device.DeviceDefinition;
import io.tocsin.api.device.DeviceInfo;
import io.tocsin.api.device.DeviceRegistry;
import io.tocsin.inventory.InventoryService;
import java.util.List;
import java.util.Optional;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.service.component.ComponentContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;

/** Gives each bundle its own {@link DeviceRegistry}, so that the devices it added go when it does. */
@Component(scope = ServiceScope.BUNDLE)
public final class DeviceRegistryService implements DeviceRegistry {
    private final BundleDevices added;
    private final DeviceStates states;
    private final String origin;
    private boolean released;

    @Activate
    public DeviceRegistryService(
            @Reference InventoryService inventory, @Reference DeviceStates states, ComponentContext context) {
        added = inventory.bundleDevices();
        this.states = states;
        origin = "bundle " + context.getUsingBundle().getSymbolicName();
    }

    /** When it is Karaf or Tocsin that stops, and not the bundle alone, its devices are expected back. */
    @Deactivate
    synchronized void deactivate(BundleContext own) {
        released = true;
        if (own.getBundle(Constants.SYSTEM_BUNDLE_LOCATION).getState() != Bundle.STOPPING
                && own.getBundle().getState() == Bundle.ACTIVE
                && own.getServiceReference(InventoryService.class) != null) {
            added.removeAll(this);
        }
    }

    @Override
    public synchronized void add(DeviceDefinition device) {
        if (released) {
            throw new RefusedException(RefusedException.Reason.UNAVAILABLE, "this service has been released");
        }
        added.add(this, origin, device);
    }

    @Override
    public boolean remove(String name) {
        return added.remove(this, name);
    }

    @Override
    public Optional<DeviceInfo> device(String name) {
        return states.find(name);
    }

    @Override
    public List<DeviceInfo> devices() {
        return states.all();
    }
}
