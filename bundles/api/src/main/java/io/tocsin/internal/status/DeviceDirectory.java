package io.tocsin.internal.status;

import io.tocsin.api.Registration;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Says which devices are defined, and with which labels, whether or not they are valid, enabled or being collected.
 *
 * <p>The service appears only after the inventories have been loaded, and it goes before they are unloaded. A name
 * that is missing here has therefore been removed, and is never merely waiting for a bundle to start.
 */
public interface DeviceDirectory {

    /** Returns an immutable map from each device's name to its labels. It is cheap and never blocks. */
    Map<String, Map<String, String>> devices();

    /**
     * Gives {@link #devices} to a listener before this method returns, and again after each change. Calls never
     * overlap. A new device does not connect until the listeners have returned, so they must not wait for I/O.
     */
    Registration watch(Consumer<Map<String, Map<String, String>>> listener);

    /** Returns once the listeners know of every definition that has been made so far. */
    void refresh();
}
