package io.tocsin.simulator;

import io.tocsin.protocol.framing.Framing;
import java.security.KeyPair;
import java.security.PublicKey;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What stays the same throughout a device's life; {@link DeviceBuilder} explains each part. */
record DeviceProfile(
        Access access,
        Framing framing,
        Set<DeviceDialect> dialects,
        Set<Quirk> quirks,
        List<String> streams,
        int replayLog,
        Duration shortestPeriod,
        InstantSource clock) {

    /** How the device is reached. */
    record Access(
            int port,
            KeyPair hostKey,
            LoginMethod login,
            String username,
            String password,
            Optional<PublicKey> authorizedKey) {
        @Override
        public String toString() {
            return username + " by " + login;
        }
    }

    boolean speaks(DeviceDialect dialect) {
        return dialects.contains(dialect);
    }

    boolean has(Quirk quirk) {
        return quirks.contains(quirk);
    }

    boolean replays() {
        return replayLog > 0;
    }
}
