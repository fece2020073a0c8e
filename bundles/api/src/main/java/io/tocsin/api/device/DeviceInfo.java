package io.tocsin.api.device;

import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/** The state of a device at one moment. */
@ProviderType
public interface DeviceInfo {

    /** Returns the device's name, which is the source of its events. */
    String name();

    /** Returns {@code host:port} or {@code call home}. It is empty if the device's definition is wrong. */
    String address();

    /**
     * Returns {@code connecting}, {@code waiting}, {@code subscribed}, {@code failed}, {@code invalid}, {@code standby}
     * or {@code disabled}. Later releases may add states.
     */
    String state();

    /** Returns when the device entered its state. */
    Instant since();

    /** Returns the last cause of failure, for people. */
    Optional<String> error();

    /** Returns the device's labels, by their keys in lower case. */
    Map<String, String> labels();

    /** Returns where the device is defined, for people. */
    String origin();
}
