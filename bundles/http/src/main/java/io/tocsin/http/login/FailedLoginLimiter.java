package io.tocsin.http.login;

import io.tocsin.internal.text.Texts;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Slows the guessing of passwords. After some wrong ones, further logins must wait for a second, and for twice as long
 * after each further failure, up to a minute. Failures are counted in three ways: for a user at an address, for an
 * address, and for a user. The last two do not hold up a user at an address where they have logged in before, so that
 * nobody can lock others out from afar. It is thread-safe.
 */
final class FailedLoginLimiter {
    private static final int FREE_FAILURES = 5;
    private static final int FREE_FAILURES_OF_GROUP = 20;
    private static final Duration MAX_DELAY = Duration.ofMinutes(1);
    private static final Duration RETENTION = Duration.ofMinutes(15);
    private static final int MAX_ENTRIES = 10_000;
    private static final int MAX_NAME_LENGTH = 64;

    /** Who fails. A null part stands for any. */
    private record Key(@Nullable String network, @Nullable String user) {}

    private record FailureCount(int count, Instant last, int passwordHash) {}

    private final Clock clock;
    private final Map<Key, FailureCount> failures = new LinkedHashMap<>();
    private final Map<Key, Boolean> knownLogins = new LinkedHashMap<>();
    private final byte[] salt = new byte[16];

    FailedLoginLimiter(Clock clock) {
        this.clock = clock;
        new SecureRandom().nextBytes(salt);
    }

    /** Returns how long a login must still wait. Until then even the right password is not looked at. */
    synchronized Duration delay(InetAddress address, String user) {
        Key own = key(address, user);
        Duration delay = delay(own, FREE_FAILURES);
        if (knownLogins.containsKey(own)) {
            return delay;
        }
        return Collections.max(List.of(
                delay,
                delay(new Key(own.network(), null), FREE_FAILURES_OF_GROUP),
                delay(new Key(null, own.user()), FREE_FAILURES_OF_GROUP)));
    }

    /** Notes a success. It forgives no failure, or a busy script would clear the way for a guesser beside it. */
    synchronized void succeeded(InetAddress address, String user) {
        remember(knownLogins, key(address, user), true);
    }

    /** Counts a failure, unless it repeats the last password: a script with an outdated one is not guessing. */
    synchronized void failed(InetAddress address, String user, String password) {
        Key own = key(address, user);
        int hash = hash(user + ':' + password);
        if (recent(own).filter(last -> last.passwordHash() == hash).isPresent()) {
            return;
        }
        for (Key key : List.of(own, new Key(own.network(), null), new Key(null, own.user()))) {
            int count = recent(key).map(FailureCount::count).orElse(0) + 1;
            remember(failures, key, new FailureCount(count, clock.instant(), hash));
        }
    }

    private Duration delay(Key key, int freeFailures) {
        FailureCount failed = recent(key).orElse(null);
        if (failed == null || failed.count() < freeFailures) {
            return Duration.ZERO;
        }
        long seconds = Math.min(MAX_DELAY.toSeconds(), 1L << Math.min(failed.count() - freeFailures, 30));
        Duration left = Duration.ofSeconds(seconds).minus(age(failed));
        return left.isNegative() ? Duration.ZERO : left;
    }

    private Optional<FailureCount> recent(Key key) {
        return Optional.ofNullable(failures.get(key))
                .filter(failed -> age(failed).compareTo(RETENTION) < 0);
    }

    private Duration age(FailureCount failed) {
        return Duration.between(failed.last(), clock.instant()).abs();
    }

    private int hash(String text) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            digest.update(salt);
            return ByteBuffer.wrap(digest.digest(text.getBytes(StandardCharsets.UTF_8)))
                    .getInt();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    /** One IPv6 host commonly has a whole /64, and directories ignore the case of a name and the spaces around it. */
    private static Key key(InetAddress address, String user) {
        byte[] bytes = address.getAddress();
        return new Key(
                HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 8)),
                Texts.shorten(user.strip().toLowerCase(Locale.ROOT), MAX_NAME_LENGTH));
    }

    private static <V> void remember(Map<Key, V> entries, Key key, V value) {
        entries.remove(key);
        entries.put(key, value);
        if (entries.size() > MAX_ENTRIES) {
            entries.remove(entries.keySet().iterator().next());
        }
    }
}
