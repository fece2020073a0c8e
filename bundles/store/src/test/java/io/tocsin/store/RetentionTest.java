package io.tocsin.store;

import static io.tocsin.store.contract.Logs.EPOCH;
import static io.tocsin.store.contract.Logs.done;
import static io.tocsin.store.contract.Logs.entries;
import static io.tocsin.store.contract.Logs.entry;
import static io.tocsin.store.contract.Logs.range;
import static io.tocsin.store.contract.Logs.read;
import static io.tocsin.store.contract.Logs.readAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tocsin.internal.log.LogGap;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.store.contract.Logs.Claim;
import io.tocsin.store.contract.Logs.Reading;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RetentionTest {
    private static final int SIZE = 256 << 10;
    private static final Duration AGE = Duration.ofHours(16);
    private static final Duration FSYNC = Duration.ofSeconds(1);

    private LogOnDisk fixture;

    @BeforeEach
    void open() throws IOException {
        fixture = new LogOnDisk(new LogSettings(SIZE, AGE, FSYNC));
    }

    @AfterEach
    void close() throws IOException {
        fixture.close();
    }

    private void fill(int from, int to) {
        for (int n = from; n < to; n += 4) {
            done(fixture.log().append("a", entries(n, n + 4, 1000)));
        }
    }

    @Test
    void theFilesStayWithinTheSizeAndUseMostOfIt() throws IOException {
        fill(0, 800);
        fixture.log().applyRetention();

        long onDisk = 0;
        for (Path file : fixture.files("")) {
            onDisk += Files.size(file);
        }
        LogStatus status = fixture.log().status();
        assertThat(onDisk).isEqualTo(status.bytes()).isBetween(SIZE * 3L / 4, (long) SIZE);
        assertThat(status.maxBytes()).isEqualTo(SIZE);
        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(800 - (int) status.events(), 800));
    }

    @Test
    void ageGoesByArrivalAndNotByEventTime() throws IOException {
        done(fixture.log().append("a", List.of(entry(0, Instant.parse("2099-01-01T00:00:00Z"), 0))));
        fixture.clock.advance(Duration.ofHours(10));
        done(fixture.log().append("a", List.of(entry(1, Instant.EPOCH, 0))));

        fixture.clock.advance(Duration.ofHours(6));
        fixture.log().applyRetention();
        assertThat(readAll(fixture.log()).numbers()).containsExactly(0, 1);

        fixture.clock.advance(Duration.ofSeconds(1));
        fixture.log().applyRetention();
        assertThat(readAll(fixture.log()).numbers()).containsExactly(1);
    }

    @Test
    void theCreationTimeStaysAndTheAgedTimeIsThatOfTheLastEventRemoved() throws IOException {
        fixture.clock.advance(Duration.ofMinutes(1));
        fixture.append("a", 0, 1);
        fixture.clock.advance(Duration.ofMinutes(1));
        fixture.append("a", 1, 2);
        assertThat(fixture.log().status().aged()).isEmpty();

        fixture.clock.advance(Duration.ofDays(1));
        fixture.log().applyRetention();
        for (int round = 0; round < 2; round++) {
            assertThat(fixture.log().status().events()).isZero();
            assertThat(fixture.log().status().created()).isEqualTo(EPOCH);
            assertThat(fixture.log().status().aged()).contains(EPOCH.plusSeconds(120));
            fixture.restart();
        }
    }

    @Test
    void aLogThatNeverHeldAnEventHasNotAged() throws IOException {
        fixture.clock.advance(Duration.ofDays(30));
        fixture.restart();
        fixture.append("a", 0, 1);
        fixture.log().applyRetention();

        assertThat(fixture.log().status().aged()).isEmpty();
        assertThat(fixture.log().status().created()).isEqualTo(EPOCH);
        assertThat(readAll(fixture.log()).numbers()).containsExactly(0);
    }

    @Test
    void aReaderThatIsOvertakenIsToldOnceAndGoesOn() throws IOException {
        fill(0, 40);
        LogReader reader = fixture.log().read(fixture.log().tail(), LogSelection.ALL);
        assertThat(read(reader, fixture.log().head()).numbers()).isEqualTo(range(0, 40));

        fill(40, 800);
        fixture.log().applyRetention();

        Reading rest = read(reader, fixture.log().head());
        assertThat(rest.causes()).containsExactly(LogGap.Cause.RETENTION);
        assertThat(rest.numbers()).isEqualTo(readAll(fixture.log()).numbers()).endsWith(799);
    }

    @Test
    void aSmallerSizeTakesEffectByItself() {
        fill(0, 200);
        fixture.configure(new LogSettings(SIZE / 4, AGE, FSYNC));

        await().atMost(Duration.ofMinutes(1)).until(() -> fixture.log().status().bytes() <= SIZE / 4);
        assertThat(readAll(fixture.log()).numbers()).endsWith(199);
    }

    @Test
    void aCheckpointOutlivesItsEventsAndThenACrash() throws IOException {
        done(new Claim(fixture.log(), "quiet").awaitGrant().append(entries(0, 1), Map.of("NETCONF", "here")));
        fill(4, 800);
        fixture.kill();
        fixture.open();

        assertThat(readAll(fixture.log()).numbers("quiet")).isEmpty();
        assertThat(new Claim(fixture.log(), "quiet").awaitGrant().checkpoint("NETCONF"))
                .contains("here");
    }
}
