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
import java.util.stream.Stream;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.jspecify.annotations.Nullable;

/** Describes a device and starts it. By default the device has a replay log, both standard dialects and no quirks. */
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
    private List<DeviceModule> modules = List.of();
    private long seed;
    private ZoneId timeZone = ZoneOffset.UTC;
    private Duration shortestPeriod = Duration.ofMillis(10);
    private InstantSource clock = InstantSource.system();

    DeviceBuilder(Simulator simulator) {
        this.simulator = simulator;
    }

    /** Sets the port to listen on. The default is any free port. */
    public DeviceBuilder port(int port) {
        this.port = port;
        return this;
    }

    /** Sets the host key. By default a new one is generated. */
    public DeviceBuilder hostKey(KeyPair hostKey) {
        this.hostKey = hostKey;
        return this;
    }

    /** Sets the authentication method. The default is {@link LoginMethod#PASSWORD}. */
    public DeviceBuilder login(LoginMethod login) {
        this.login = login;
        return this;
    }

    /** Sets the login. The default is the user {@code collector} with a random password. */
    public DeviceBuilder credentials(String username, String password) {
        this.username = username;
        this.password = password;
        return this;
    }

    /** Makes this public key the only way to log in. */
    public DeviceBuilder authorizedKey(PublicKey key) {
        authorizedKey = Optional.of(key);
        return login(LoginMethod.PUBLIC_KEY);
    }

    /** Sets the framing. With {@link Framing#END_OF_MESSAGE} the device supports only base 1.0. */
    public DeviceBuilder framing(Framing framing) {
        this.framing = framing;
        return this;
    }

    /** Sets the dialects that the device understands. The default is RFC 5277 and RFC 8639. */
    public DeviceBuilder speaks(DeviceDialect... dialects) {
        this.dialects = Set.of(dialects);
        return this;
    }

    public DeviceBuilder quirks(Quirk... quirks) {
        this.quirks = Set.of(quirks);
        return this;
    }

    /** Sets the device's streams. The default is {@code NETCONF} alone. An event is in only one of these streams. */
    public DeviceBuilder streams(String... streams) {
        this.streams = List.of(streams);
        return this;
    }

    /** Sets how many events the device can replay. The default is 100,000, and 0 turns replay off. */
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

    /**
     * Makes the device list these YANG modules and submodules, and serve them by {@code get-schema}, together with the
     * module of its own alarms. By default it has neither a schema list nor {@code get-schema}.
     */
    public DeviceBuilder servesModules(String... texts) {
        modules = Stream.concat(Stream.of(DeviceModule.ownText()), Stream.of(texts))
                .map(DeviceModule::of)
                .toList();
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

    /** Sets the shortest push period. A shorter one is refused, with this period as the hint. */
    public DeviceBuilder shortestPeriod(Duration period) {
        shortestPeriod = period;
        return this;
    }

    /** Sets the clock for event times. Push periods and dampening always go by real time. */
    public DeviceBuilder clock(InstantSource clock) {
        this.clock = clock;
        return this;
    }

    /** Starts a device that listens on loopback. Each call starts another. */
    public SimulatedDevice start() throws IOException {
        KeyPair key = hostKey != null ? hostKey : newHostKey();
        DeviceProfile.Access access = new DeviceProfile.Access(port, key, login, username, password, authorizedKey);
        DeviceProfile.Replay replay = new DeviceProfile.Replay(replayLog, modulesWithoutReplay, seed);
        return simulator.start(new DeviceProfile(
                access, framing, dialects, quirks, streams, replay, shortestPeriod, clock, timeZone, modules));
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
