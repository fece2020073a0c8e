package io.tocsin.simulator;

import io.tocsin.protocol.framing.Framing;
import java.security.KeyPair;
import java.security.PublicKey;
import java.time.Duration;
import java.time.InstantSource;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The settings of a device, which never change. {@link DeviceBuilder} explains each of them. */
record DeviceProfile(
        Access access,
        Framing framing,
        Set<DeviceDialect> dialects,
        Set<Quirk> quirks,
        List<String> streams,
        Replay replay,
        Duration shortestPeriod,
        InstantSource clock,
        ZoneId timeZone,
        List<DeviceModule> modules) {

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

    /** What the replay log holds, and the seed that shuffles a replay. */
    record Replay(int capacity, Set<String> modulesWithoutReplay, long seed) {}

    boolean speaks(DeviceDialect dialect) {
        return dialects.contains(dialect);
    }

    boolean has(Quirk quirk) {
        return quirks.contains(quirk);
    }

    boolean replays() {
        return replay.capacity() > 0;
    }

    boolean replays(String stream) {
        return replays() && !replay.modulesWithoutReplay().contains(stream);
    }

    /** Returns whether the device accepts any start time, because it makes no use of it. */
    boolean ignoresStartTime() {
        return has(Quirk.IGNORES_START_TIME) || has(Quirk.REPLAYS_WHOLE_LOG);
    }
}
