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
record Profile(
        Access access,
        Framing framing,
        Set<Dialect> dialects,
        Set<Quirk> quirks,
        List<String> streams,
        int replayLog,
        Duration shortestPeriod,
        InstantSource clock) {

    /** How the device is reached. */
    record Access(
            int port,
            KeyPair hostKey,
            Login login,
            String username,
            String password,
            Optional<PublicKey> authorizedKey) {
        @Override
        public String toString() {
            return username + " by " + login;
        }
    }

    boolean speaks(Dialect dialect) {
        return dialects.contains(dialect);
    }

    boolean has(Quirk quirk) {
        return quirks.contains(quirk);
    }

    boolean replays() {
        return replayLog > 0;
    }
}
