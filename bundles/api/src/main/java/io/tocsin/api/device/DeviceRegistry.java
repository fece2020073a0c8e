package io.tocsin.api.device;

import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The service for adding devices and reading their state. The devices that a bundle added go when it stops or releases
 * this service. Any thread may call any method, and none waits for a device.
 */
@ProviderType
public interface DeviceRegistry {

    /**
     * Adds a device, or changes one that this bundle added. It is listed, and Tocsin connects, shortly afterwards. If
     * an operator's file or inventory has the same name, that wins for as long as it exists.
     *
     * @throws io.tocsin.api.RefusedException if the definition is wrong, or another bundle has added that name
     */
    void add(DeviceDefinition device);

    /** Removes a device, and returns false if this bundle has added none of that name. Its stored events stay. */
    boolean remove(String name);

    /** Returns the state of a device, whoever defined it. */
    Optional<DeviceInfo> device(String name);

    /** Returns the state of every device, sorted by name. */
    List<DeviceInfo> devices();
}
