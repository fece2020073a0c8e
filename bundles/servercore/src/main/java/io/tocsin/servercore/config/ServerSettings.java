package io.tocsin.servercore.config;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import java.time.Duration;
import java.util.Map;

/** The checked values of {@link ServerConfig}. */
public record ServerSettings(
        String host,
        int port,
        String realm,
        boolean sourceAttribute,
        boolean deviceModules,
        int messageSize,
        int messageDepth,
        int sessionsMax,
        int subscriptionsMax,
        Duration loginTimeout,
        Duration helloTimeout,
        int bufferSize,
        Duration suspendAfter,
        Duration fetchTimeout,
        Duration pushPeriodMin,
        Duration pushPoll,
        int pushSize) {
    public static final String PID = "io.tocsin.server";
    public static final ConfigKind KIND = ConfigKind.single(PID, ServerConfig.class);
    private static final Duration SHORTEST = Duration.ofMillis(10);
    private static final int KIB = 1 << 10;
    private static final int GIB = 1 << 30;

    /** Returns the settings of an empty file. */
    public static ServerSettings defaults() {
        try {
            return of(KIND.read("", Map.of()));
        } catch (ConfigException e) {
            throw new IllegalStateException("the defaults are wrong", e);
        }
    }

    public static ServerSettings of(Settings given) throws ConfigException {
        return new ServerSettings(
                given.text("host"),
                given.integer("port", 0, 65_535),
                given.text("realm"),
                given.flag("source.attribute"),
                given.flag("device.modules"),
                (int) given.size("message.size", KIB, GIB),
                given.integer("message.depth", 8, 1_000),
                given.integer("sessions.max", 1, 1_000_000),
                given.integer("subscriptions.max", 1, 1_000_000),
                given.duration("login.timeout", SHORTEST),
                given.duration("hello.timeout", SHORTEST),
                (int) given.size("buffer.size", KIB, GIB / 16),
                given.duration("suspend.after", SHORTEST),
                given.duration("fetch.timeout", SHORTEST),
                given.duration("push.period.min", SHORTEST),
                given.duration("push.poll", SHORTEST),
                (int) given.size("push.size", KIB, GIB));
    }
}
