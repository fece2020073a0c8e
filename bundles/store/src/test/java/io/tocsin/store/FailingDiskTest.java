package io.tocsin.store;

import static io.tocsin.store.contract.Logs.done;
import static io.tocsin.store.contract.Logs.entries;
import static io.tocsin.store.contract.Logs.range;
import static io.tocsin.store.contract.Logs.readAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.store.contract.Logs.Claim;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FailingDiskTest {
    private LogOnDisk fixture;
    private SourceWriter writer;

    @BeforeEach
    void open() throws IOException {
        fixture = new LogOnDisk(new LogSettings(1 << 30, Duration.ofDays(7), Duration.ZERO));
        writer = new Claim(fixture.log(), "edge").awaitGrant();
        done(append(0, 5));
    }

    @AfterEach
    void close() throws IOException {
        fixture.close();
    }

    private CompletableFuture<Position> append(int from, int to) {
        return writer.append(entries(from, to), Map.of("NETCONF", "before " + to));
    }

    private String awaitProblem() {
        return await().atMost(Duration.ofMinutes(1))
                .until(() -> fixture.log().status().problem(), Optional::isPresent)
                .orElseThrow();
    }

    @Test
    void aFullDiskPausesAppendsSaysWhyAndResumesByItself() throws IOException {
        fixture.io.freeBytes.set(100);
        CompletableFuture<Position> first = append(5, 10);
        CompletableFuture<Position> second = append(10, 15);

        assertThat(awaitProblem())
                .contains("No space left on device", fixture.directory().toString());
        assertThat(first).isNotDone();
        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 5));
        assertThat(writer.checkpoint("NETCONF")).contains("before 5");

        fixture.io.freeBytes.set(Long.MAX_VALUE);
        done(second);
        assertThat(fixture.log().status().problem()).isEmpty();
        fixture.kill();
        fixture.open();
        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 15));
        assertThat(fixture.log().status().damagedBatches()).isZero();
    }

    /**
     * Permissions do not restrict root, so a directory that blocks the file's name stands in for a read-only file
     * system.
     */
    @Test
    void aSegmentThatCannotBeCreatedPausesAppendsToo() throws IOException {
        fixture.clock.advance(Duration.ofDays(1));
        Path obstacle = fixture.directory()
                .resolve("%018d.log.tmp".formatted(fixture.clock.instant().getEpochSecond()));
        Files.createDirectories(obstacle.resolve("occupied"));
        CompletableFuture<Position> waiting = append(5, 10);

        assertThat(awaitProblem()).contains(obstacle.toString());
        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 5));

        LogOnDisk.delete(obstacle);
        done(waiting);
        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 10));
    }

    @Test
    void closingOnAFullDiskFailsWhatWaitsAndLeavesNoHole() throws IOException {
        fixture.io.freeBytes.set(100);
        List<CompletableFuture<Position>> waiting = List.of(append(5, 10), append(10, 15));
        awaitProblem();
        fixture.restart();

        waiting.forEach(result -> assertThatThrownBy(() -> done(result))
                .hasCauseInstanceOf(RefusedException.class)
                .hasRootCauseMessage("No space left on device")
                .hasMessageContaining("No space left on device"));
        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 5));
        assertThat(fixture.log().checkpoints()).isEqualTo(Map.of("edge", Map.of("NETCONF", "before 5")));
    }

    @Test
    void publishersAreRefusedOnceTooMuchWaits() {
        fixture.io.freeBytes.set(0);
        List<LogEntry> large = entries(5, 6, (int) AppendQueue.MAX_UNOWNED_WEIGHT / 4);
        List<CompletableFuture<Position>> results = new ArrayList<>();
        for (int n = 0; n < 6; n++) {
            results.add(fixture.log().append("app", large));
        }

        assertThat(results.get(3)).isNotDone();
        assertThatThrownBy(() -> done(results.get(5))).hasMessageContaining("64 MiB are waiting");
    }

    @Test
    void aSegmentThatIsDeletedWhileItIsWrittenLosesNoEvent() throws IOException {
        Path deleted = fixture.newestSegment();
        Files.delete(deleted);
        done(append(5, 10));
        fixture.restart();

        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 10));
        assertThat(fixture.log().checkpoints()).isEqualTo(Map.of("edge", Map.of("NETCONF", "before 10")));
    }
}
