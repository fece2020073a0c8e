package io.tocsin.http.login;

import io.tocsin.http.api.HttpException;
import io.tocsin.http.api.HttpUser;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.Threads;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;

/** Checks passwords on a pool of its own, so that a slow realm holds up nothing but other logins. It is thread-safe. */
public final class PasswordLogins implements AutoCloseable {
    private static final int THREADS = 4;

    private final UserRealm realm;
    private final FailedLoginLimiter throttle;
    private final Semaphore queueRoom;
    private final AtomicLong failures = new AtomicLong();
    private final ExecutorService pool =
            Threads.fixedPool(THREADS, Threads.factory("tocsin-http-login", PasswordLogins.class));

    public PasswordLogins(UserRealm realm, int maxWaiting, Clock clock) {
        this.realm = realm;
        throttle = new FailedLoginLimiter(clock);
        queueRoom = new Semaphore(maxWaiting);
    }

    /** Checks the value of an {@code Authorization} header (RFC 7617). */
    public CompletableFuture<HttpUser> byHeader(String authorization, InetSocketAddress client) {
        String credentials = decodeBasic(authorization);
        int colon = credentials.indexOf(':');
        if (colon < 0) {
            return CompletableFuture.failedFuture(
                    new HttpException(401, "the Authorization header is not Basic with a user and a password"));
        }
        return byPassword(credentials.substring(0, colon), credentials.substring(colon + 1), client);
    }

    /** Returns the user, or fails with an {@link HttpException}. */
    public CompletableFuture<HttpUser> byPassword(String user, String password, InetSocketAddress client) {
        if (!queueRoom.tryAcquire()) {
            return CompletableFuture.failedFuture(new HttpException(503, "too many logins are waiting for the realm"));
        }
        return CompletableFuture.supplyAsync(
                () -> {
                    queueRoom.release();
                    return check(user, password, client);
                },
                pool);
    }

    /** Returns how many passwords were wrong. */
    public long failures() {
        return failures.get();
    }

    @Override
    public void close() {
        Threads.stop(pool, Deadlines.after(Duration.ofSeconds(1)));
    }

    /** The throttle is asked only now, so that guesses which were sent all at once are slowed too. */
    private HttpUser check(String user, String password, InetSocketAddress client) {
        Duration delay = throttle.delay(client.getAddress(), user);
        if (!delay.isZero()) {
            throw new RetryLaterException(delay.minusNanos(1).toSeconds() + 1);
        }
        Optional<Set<String>> roles = realm.rolesOf(user, password, client);
        if (roles.isEmpty()) {
            failures.incrementAndGet();
            throttle.failed(client.getAddress(), user, password);
            throw new HttpException(401, "the user or the password is wrong");
        }
        throttle.succeeded(client.getAddress(), user);
        return new HttpUser(user, roles.get());
    }

    /** Returns an empty text for another scheme. Python's requests sends ISO 8859-1, whatever the challenge says. */
    private static String decodeBasic(String authorization) {
        if (!authorization.regionMatches(true, 0, "Basic ", 0, 6)) {
            return "";
        }
        try {
            byte[] bytes = Base64.getDecoder().decode(authorization.substring(6).strip());
            String text = new String(bytes, StandardCharsets.UTF_8);
            return text.indexOf('\uFFFD') < 0 ? text : new String(bytes, StandardCharsets.ISO_8859_1);
        } catch (IllegalArgumentException e) {
            return "";
        }
    }
}
