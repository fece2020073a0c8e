package io.tocsin.southbound.device;

import io.tocsin.internal.log.StateStore;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.ssh.ConnectionFailure;
import io.tocsin.southbound.ssh.DeviceHostKey;
import java.io.IOException;
import java.util.Optional;

/**
 * Checks a device's host key against the configured one or, if there is none, against the first one seen at its
 * address. Every method may block.
 */
final class HostKeyVerifier {
    private static final String TABLE = "host-keys";

    private final StateStore state;
    private final DeviceSettings device;

    HostKeyVerifier(StateStore state, DeviceSettings device) {
        this.state = state;
        this.device = device;
    }

    /** Throws unless the key is trusted, and otherwise returns the reason for trusting it, for an operator to read. */
    String check(DeviceHostKey presented) throws ConnectionFailure {
        if (!presented.legacyAlgorithms().isEmpty() && !device.endpoint().legacyAlgorithms()) {
            throw new ConnectionFailure(
                    "the device uses " + String.join(", ", presented.legacyAlgorithms())
                            + ", which needs legacy.algorithms = true",
                    "");
        }
        Optional<String> configured = device.endpoint().hostKey();
        Optional<String> trusted = configured.isPresent() ? configured : remembered();
        String origin = configured.isPresent() ? "configured" : "remembered";
        if (trusted.isPresent() && !trusted.get().equals(presented.fingerprint())) {
            throw new ConnectionFailure(
                    "the host key has changed: the device shows " + presented.fingerprint() + " (" + presented.type()
                            + "), and the " + origin + " one is " + trusted.get(),
                    "If the device's key was replaced on purpose, set host.key = " + presented.fingerprint());
        }
        return trusted.isPresent() ? "as " + origin : "new, and trusted on first use";
    }

    /**
     * Stores the key. A configured key is stored too, so that removing {@code host.key} later does not let another key
     * in.
     */
    void remember(DeviceHostKey trusted) throws ConnectionFailure {
        if (device.endpoint().callsHome() || remembered().equals(Optional.of(trusted.fingerprint()))) {
            return;
        }
        try {
            state.put(TABLE, key(), trusted.fingerprint());
        } catch (IOException e) {
            throw ConnectionFailure.of(
                    "cannot remember the host key", e, "See tocsin:status for the state of the log.");
        }
    }

    private Optional<String> remembered() throws ConnectionFailure {
        try {
            return state.get(TABLE, key());
        } catch (IOException e) {
            throw ConnectionFailure.of(
                    "cannot read remembered host keys", e, "See tocsin:status for the state of the log.");
        }
    }

    private String key() {
        return device.name() + " " + device.endpoint().address();
    }
}
