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
    private LogOnDisk disk;

    /** Each of the three segments holds two events. */
    @BeforeEach
    void storeThreeSegments() throws IOException {
        disk = new LogOnDisk(LogSettings.KEEP_ALL);
        for (int n = 0; n < 6; n += 2) {
            done(new Claim(disk.log(), "edge")
                    .awaitGrant()
                    .append(entries(n, n + 2), Map.of("NETCONF", "before " + (n + 2))));
            disk.restart();
        }
    }

    @AfterEach
    void close() throws IOException {
        disk.close();
    }

    private Path deleteWithIndex(int number) throws IOException {
        Path segment = disk.files(".log").get(number);
        Files.delete(segment);
        Files.delete(disk.files(".index").get(number));
        return segment;
    }

    private void assertLossIsShown(Path segment, int number, int events) {
        assertThat(disk.log().status().warnings()).singleElement().asString().contains(segment.toString(), "deleted");
        assertThat(disk.log().status().events()).isEqualTo(events - 2);
        Reading all = readAll(disk.log());
        assertThat(all.numbers())
                .isEqualTo(
                        range(0, events).stream().filter(n -> n / 2 != number).toList());
        assertThat(all.causes()).containsExactly(LogGap.Cause.DAMAGE);
        assertThat(disk.log().status().damagedBatches()).isOne();
    }

    @ParameterizedTest(name = "segment {0} of 0 to 2")
    @ValueSource(ints = {0, 1, 2})
    void whileTheLogIsClosed(int number) throws IOException {
        disk.stop();
        Path segment = deleteWithIndex(number);
        disk.open();
        assertLossIsShown(segment, number, 6);
        assertThat(disk.log().checkpoints().get("edge"))
                .containsEntry("NETCONF", number == 2 ? "before 4" : "before 6");

        disk.append("edge", 6, 8);
        disk.restart();
        assertLossIsShown(segment, number, 8);
    }

    @ParameterizedTest(name = "segment {0} of 0 to 2")
    @ValueSource(ints = {0, 1, 2})
    void whileTheLogIsOpenAndNobodyReads(int number) throws IOException {
        Path segment = deleteWithIndex(number);
        await().atMost(Duration.ofMinutes(1)).until(() -> disk.log().status().events() == 4);
        assertLossIsShown(segment, number, 6);

        disk.append("edge", 6, 8);
        disk.restart();
        assertLossIsShown(segment, number, 8);
    }

    @Test
    void theSegmentThatIsBeingWrittenIsRestored() throws IOException {
        disk.append("edge", 6, 8);
        Path segment = disk.newestSegment();
        Files.delete(segment);
        disk.append("edge", 8, 10);
        await().atMost(Duration.ofMinutes(1))
                .until(() -> !disk.log().status().warnings().isEmpty());
        assertThat(disk.log().status().warnings()).singleElement().asString().contains(segment.toString(), "restored");

        disk.restart();
        assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, 10));
        assertThat(disk.log().status().warnings()).isEmpty();
    }

    @Test
    void whatRetentionRemovesIsNoDamage() throws IOException {
        disk.stop();
        deleteWithIndex(0);
        disk.open();
        disk.configure(new LogSettings(1 << 30, Duration.ofDays(1), Duration.ofSeconds(1)));
        disk.clock.advance(Duration.ofDays(2));
        disk.log().applyRetention();
        disk.restart();

        assertThat(disk.log().status().warnings()).isEmpty();
        assertThat(readAll(disk.log()).gaps()).isEmpty();
    }

    @Test
    void aLogWithoutMarkersGetsThemAndRaisesNoAlarm() throws IOException {
        disk.stop();
        Files.delete(disk.files(".oldest").get(0));
        Files.delete(disk.files(".newest").get(0));
        deleteWithIndex(0);
        disk.open();
        assertThat(disk.log().status().warnings()).isEmpty();

        disk.stop();
        deleteWithIndex(0);
        disk.open();
        assertThat(disk.log().status().warnings()).hasSize(1);
    }
}
