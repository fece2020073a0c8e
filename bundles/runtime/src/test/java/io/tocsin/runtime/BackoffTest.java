package io.tocsin.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BackoffTest {
    private static final Instant NOW = Instant.EPOCH;

    private final Backoff backoff = new Backoff(Duration.ofSeconds(1), new Random(1));

    @Test
    void pausesDoubleUpToTheLongestAndAreSpread() {
        assertThat(backoff.failed(NOW).toMillis()).isBetween(125L, 250L);
        assertThat(backoff.failed(NOW).toMillis()).isBetween(250L, 500L);
        assertThat(Stream.generate(() -> backoff.failed(NOW).toMillis()).limit(5))
                .doesNotHaveDuplicates()
                .allMatch(millis -> millis >= 500 && millis <= 1_000);
    }

    @Test
    void onlyASuccessThatLastsStartsThemAfresh() {
        backoff.failed(NOW);
        backoff.failed(NOW);
        backoff.succeeded(NOW);
        assertThat(backoff.failed(NOW.plusSeconds(1)).toMillis()).isGreaterThanOrEqualTo(500);
        backoff.succeeded(NOW);
        assertThat(backoff.failed(NOW.plusSeconds(60)).toMillis()).isLessThanOrEqualTo(250);
    }
}
