package io.tocsin.store;

import static io.tocsin.store.contract.Logs.done;
import static io.tocsin.store.contract.Logs.entries;
import static io.tocsin.store.contract.Logs.range;
import static io.tocsin.store.contract.Logs.readAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tocsin.internal.log.LogGap;
import io.tocsin.store.contract.Logs.Claim;
import io.tocsin.store.contract.Logs.Reading;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A segment that someone deletes is named in the status, and readers get a gap. */
class DeletedSegmentTest {
    private LogOnDisk fixture;

    /** Each of the three segments holds two events. */
    @BeforeEach
    void storeThreeSegments() throws IOException {
        fixture = new LogOnDisk(LogSettings.KEEP_ALL);
        for (int n = 0; n < 6; n += 2) {
            done(new Claim(fixture.log(), "edge")
                    .awaitGrant()
                    .append(entries(n, n + 2), Map.of("NETCONF", "before " + (n + 2))));
            fixture.restart();
        }
    }

    @AfterEach
    void close() throws IOException {
        fixture.close();
    }

    private Path deleteWithIndex(int number) throws IOException {
        Path segment = fixture.files(".log").get(number);
        Files.delete(segment);
        Files.delete(fixture.files(".index").get(number));
        return segment;
    }

    private void assertLossIsShown(Path segment, int number, int events) {
        assertThat(fixture.log().status().warnings())
                .singleElement()
                .asString()
                .contains(segment.toString(), "deleted");
        assertThat(fixture.log().status().events()).isEqualTo(events - 2);
        Reading all = readAll(fixture.log());
        assertThat(all.numbers())
                .isEqualTo(
                        range(0, events).stream().filter(n -> n / 2 != number).toList());
        assertThat(all.causes()).containsExactly(LogGap.Cause.DAMAGE);
        assertThat(fixture.log().status().damagedBatches()).isOne();
    }

    @ParameterizedTest(name = "segment {0} of 0 to 2")
    @ValueSource(ints = {0, 1, 2})
    void whileTheLogIsClosed(int number) throws IOException {
        fixture.stop();
        Path segment = deleteWithIndex(number);
        fixture.open();
        assertLossIsShown(segment, number, 6);
        assertThat(fixture.log().checkpoints().get("edge"))
                .containsEntry("NETCONF", number == 2 ? "before 4" : "before 6");

        fixture.append("edge", 6, 8);
        fixture.restart();
        assertLossIsShown(segment, number, 8);
    }

    @ParameterizedTest(name = "segment {0} of 0 to 2")
    @ValueSource(ints = {0, 1, 2})
    void whileTheLogIsOpenAndNobodyReads(int number) throws IOException {
        Path segment = deleteWithIndex(number);
        await().atMost(Duration.ofMinutes(1)).until(() -> fixture.log().status().events() == 4);
        assertLossIsShown(segment, number, 6);

        fixture.append("edge", 6, 8);
        fixture.restart();
        assertLossIsShown(segment, number, 8);
    }

    @Test
    void theSegmentThatIsBeingWrittenIsRestored() throws IOException {
        fixture.append("edge", 6, 8);
        Path segment = fixture.newestSegment();
        Files.delete(segment);
        fixture.append("edge", 8, 10);
        await().atMost(Duration.ofMinutes(1))
                .until(() -> !fixture.log().status().warnings().isEmpty());
        assertThat(fixture.log().status().warnings())
                .singleElement()
                .asString()
                .contains(segment.toString(), "restored");

        fixture.restart();
        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 10));
        assertThat(fixture.log().status().warnings()).isEmpty();
    }

    @Test
    void whatRetentionRemovesIsNoDamage() throws IOException {
        fixture.stop();
        deleteWithIndex(0);
        fixture.open();
        fixture.configure(new LogSettings(1 << 30, Duration.ofDays(1), Duration.ofSeconds(1)));
        fixture.clock.advance(Duration.ofDays(2));
        fixture.log().applyRetention();
        fixture.restart();

        assertThat(fixture.log().status().warnings()).isEmpty();
        assertThat(readAll(fixture.log()).gaps()).isEmpty();
    }

    @Test
    void aLogWithoutMarkersGetsThemAndRaisesNoAlarm() throws IOException {
        fixture.stop();
        Files.delete(fixture.files(".oldest").get(0));
        Files.delete(fixture.files(".newest").get(0));
        deleteWithIndex(0);
        fixture.open();
        assertThat(fixture.log().status().warnings()).isEmpty();

        fixture.stop();
        deleteWithIndex(0);
        fixture.open();
        assertThat(fixture.log().status().warnings()).hasSize(1);
    }
}
