package io.tocsin.http.login;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class FailedLoginLimiterTest {
    private Instant now = Instant.parse("2026-03-01T12:00:00Z");
    private final FailedLoginLimiter throttle =
            new FailedLoginLimiter(((InstantSource) () -> now).withZone(ZoneOffset.UTC));

    @Test
    void theDelayDoublesUpToAMinuteAndIsForgottenLater() throws Exception {
        List<Long> delays = new ArrayList<>();
        for (int i = 0; i < 12; i++) {
            throttle.failed(address(1), i % 2 == 0 ? "ann" : "ANN ", "guess" + i);
            throttle.succeeded(address(1), "ann");
            delays.add(throttle.delay(address(1), "ann").toSeconds());
        }
        assertThat(delays).containsExactly(0L, 0L, 0L, 0L, 1L, 2L, 4L, 8L, 16L, 32L, 60L, 60L);

        now = now.plus(Duration.ofMinutes(15));
        throttle.failed(address(1), "ann", "typo");
        assertThat(throttle.delay(address(1), "ann")).isZero();
    }

    @Test
    void anOutdatedPasswordLocksNobodyOut() throws Exception {
        for (int i = 0; i < 100; i++) {
            throttle.failed(address(1), "ann", "outdated");
        }
        assertThat(throttle.delay(address(1), "ann")).isZero();
    }

    @Test
    void guessesSpreadOverNamesOrAddressesAreSlowedButKnownUsersAreNot() throws Exception {
        throttle.succeeded(address(1), "ann");
        for (int i = 0; i < 20; i++) {
            throttle.failed(address(1), "user" + i, "guess");
            throttle.failed(address(10 + i), "ann", "guess" + i);
        }

        assertThat(throttle.delay(address(1), "bob")).isPositive();
        assertThat(throttle.delay(address(2), "ann")).isPositive();
        assertThat(throttle.delay(address(2), "bob")).isZero();
        assertThat(throttle.delay(address(1), "ann")).isZero();
    }

    private static InetAddress address(int host) throws UnknownHostException {
        return InetAddress.getByAddress(new byte[] {127, 0, 0, (byte) host});
    }
}
