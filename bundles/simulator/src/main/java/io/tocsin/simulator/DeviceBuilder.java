package io.tocsin.simulator;

import io.tocsin.protocol.framing.Framing;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.PublicKey;
import java.time.Duration;
import java.time.InstantSource;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.jspecify.annotations.Nullable;

/** Describes a device. Left as it is, that is a well-behaved one with a replay log and both standard dialects. */
public final class DeviceBuilder {
    private final Simulator simulator;
    private int port;
    private @Nullable KeyPair hostKey;
    private LoginMethod login = LoginMethod.PASSWORD;
    private String username = "collector";
    private String password = UUID.randomUUID().toString();
    private Optional<PublicKey> authorizedKey = Optional.empty();
    private Framing framing = Framing.CHUNKED;
    private Set<DeviceDialect> dialects = Set.of(DeviceDialect.RFC_5277, DeviceDialect.RFC_8639);
    private Set<Quirk> quirks = Set.of();
    private List<String> streams = List.of(SimulatedDevice.DEFAULT_STREAM);
    private int replayLog = 100_000;
    private Set<String> modulesWithoutReplay = Set.of();
    private long seed;
    private ZoneId timeZone = ZoneOffset.UTC;
    private Duration shortestPeriod = Duration.ofMillis(10);
    private InstantSource clock = InstantSource.system();

    DeviceBuilder(Simulator simulator) {
        this.simulator = simulator;
    }

    /** In place of a free one. */
    public DeviceBuilder port(int port) {
        this.port = port;
        return this;
    }

    /** In place of a new one. */
    public DeviceBuilder hostKey(KeyPair hostKey) {
        this.hostKey = hostKey;
        return this;
    }

    /** In place of {@link LoginMethod#PASSWORD}. */
    public DeviceBuilder login(LoginMethod login) {
        this.login = login;
        return this;
    }

    /** In place of {@code collector} and a random password. */
    public DeviceBuilder credentials(String username, String password) {
        this.username = username;
        this.password = password;
        return this;
    }

    /** Lets in the holder of this key, and nobody else. */
    public DeviceBuilder authorizedKey(PublicKey key) {
        authorizedKey = Optional.of(key);
        return login(LoginMethod.PUBLIC_KEY);
    }

    /** With {@link Framing#END_OF_MESSAGE} the device knows only base 1.0. */
    public DeviceBuilder framing(Framing framing) {
        this.framing = framing;
        return this;
    }

    /** In place of RFC 5277 and RFC 8639. */
    public DeviceBuilder speaks(DeviceDialect... dialects) {
        this.dialects = Set.of(dialects);
        return this;
    }

    public DeviceBuilder quirks(Quirk... quirks) {
        this.quirks = Set.of(quirks);
        return this;
    }

    /** In place of {@code NETCONF} alone. An event is in one stream only. */
    public DeviceBuilder streams(String... streams) {
        this.streams = List.of(streams);
        return this;
    }

    /** How many events the device can replay, in place of 100,000. With 0 it has no replay. */
    public DeviceBuilder replayLog(int events) {
        replayLog = events;
        return this;
    }

    /**
     * Keeps the events of these modules out of the replay log. Discovery lists a stream without replay for each, while
     * {@code NETCONF} still says that it replays. An event's module is the last part of its namespace, so that of {@code
     * urn:example:fans} is {@code fans}. Each of {@link AlarmGenerator#TYPES} counts as a module of its own.
     */
    public DeviceBuilder modulesWithoutReplay(String... modules) {
        modulesWithoutReplay = Set.of(modules);
        return this;
    }

    /** Sets the seed for {@link Quirk#REPLAY_IN_ANY_ORDER}. The default is 0. */
    public DeviceBuilder seed(long seed) {
        this.seed = seed;
        return this;
    }

    /** Sets the zone for {@link Quirk#ZONELESS_TIMES}. The default is UTC. */
    public DeviceBuilder timeZone(ZoneId timeZone) {
        this.timeZone = timeZone;
        return this;
    }

    /** Shorter push periods are refused, with this one as the hint. */
    public DeviceBuilder shortestPeriod(Duration period) {
        shortestPeriod = period;
        return this;
    }

    /** Gives event times. Periods and dampening go by real time. */
    public DeviceBuilder clock(InstantSource clock) {
        this.clock = clock;
        return this;
    }

    /** Starts a device that listens on loopback. Each call starts another. */
    public SimulatedDevice start() throws IOException {
        KeyPair key = hostKey != null ? hostKey : newHostKey();
        DeviceProfile.Access access = new DeviceProfile.Access(port, key, login, username, password, authorizedKey);
        DeviceProfile.Replay replay = new DeviceProfile.Replay(replayLog, modulesWithoutReplay, seed);
        return simulator.start(
                new DeviceProfile(access, framing, dialects, quirks, streams, replay, shortestPeriod, clock, timeZone));
    }

    private KeyPair newHostKey() throws IOException {
        try {
            return quirks.contains(Quirk.LEGACY_ALGORITHMS)
                    ? KeyUtils.generateKeyPair(KeyPairProvider.SSH_RSA, 2048)
                    : KeyUtils.generateKeyPair(KeyPairProvider.ECDSA_SHA2_NISTP256, 256);
        } catch (GeneralSecurityException e) {
            throw new IOException("cannot make a host key", e);
        }
    }
}
