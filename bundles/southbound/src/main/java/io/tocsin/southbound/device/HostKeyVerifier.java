package io.tocsin.southbound.device;

import io.tocsin.internal.log.StateStore;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.ssh.ConnectionFailure;
import io.tocsin.southbound.ssh.DeviceHostKey;
import java.io.IOException;
import java.util.Optional;

/** Judges a device's host key by the configured one, or else the one first seen at its address. Every method blocks. */
final class HostKeyVerifier {
    private static final String TABLE = "host-keys";

    private final StateStore state;
    private final DeviceSettings device;

    HostKeyVerifier(StateStore state, DeviceSettings device) {
        this.state = state;
        this.device = device;
    }

    /** Says, for people, why the key is trusted. */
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

    /** A configured key is remembered too, so that taking {@code host.key} out later trusts no other. */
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
