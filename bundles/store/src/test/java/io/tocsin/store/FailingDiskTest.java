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
    private LogOnDisk disk;
    private SourceWriter writer;

    @BeforeEach
    void open() throws IOException {
        disk = new LogOnDisk(new LogSettings(1 << 30, Duration.ofDays(7), Duration.ZERO));
        writer = new Claim(disk.log(), "edge").awaitGrant();
        done(append(0, 5));
    }

    @AfterEach
    void close() throws IOException {
        disk.close();
    }

    private CompletableFuture<Position> append(int from, int to) {
        return writer.append(entries(from, to), Map.of("NETCONF", "before " + to));
    }

    private String awaitProblem() {
        return await().atMost(Duration.ofMinutes(1))
                .until(() -> disk.log().status().problem(), Optional::isPresent)
                .orElseThrow();
    }

    @Test
    void aFullDiskPausesAppendsSaysWhyAndResumesByItself() throws IOException {
        disk.io.freeBytes.set(100);
        CompletableFuture<Position> first = append(5, 10);
        CompletableFuture<Position> second = append(10, 15);

        assertThat(awaitProblem())
                .contains("No space left on device", disk.directory().toString());
        assertThat(first).isNotDone();
        assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, 5));
        assertThat(writer.checkpoint("NETCONF")).contains("before 5");

        disk.io.freeBytes.set(Long.MAX_VALUE);
        done(second);
        assertThat(disk.log().status().problem()).isEmpty();
        disk.kill();
        disk.open();
        assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, 15));
        assertThat(disk.log().status().damagedBatches()).isZero();
    }

    /** Permissions do not hold back root, so a directory in the way stands in for a read-only file system. */
    @Test
    void aSegmentThatCannotBeCreatedPausesAppendsToo() throws IOException {
        disk.clock.advance(Duration.ofDays(1));
        Path obstacle = disk.directory()
                .resolve("%018d.log.tmp".formatted(disk.clock.instant().getEpochSecond()));
        Files.createDirectories(obstacle.resolve("occupied"));
        CompletableFuture<Position> waiting = append(5, 10);

        assertThat(awaitProblem()).contains(obstacle.toString());
        assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, 5));

        LogOnDisk.delete(obstacle);
        done(waiting);
        assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, 10));
    }

    @Test
    void closingOnAFullDiskFailsWhatWaitsAndLeavesNoHole() throws IOException {
        disk.io.freeBytes.set(100);
        List<CompletableFuture<Position>> waiting = List.of(append(5, 10), append(10, 15));
        awaitProblem();
        disk.restart();

        waiting.forEach(result -> assertThatThrownBy(() -> done(result))
                .hasCauseInstanceOf(RefusedException.class)
                .hasRootCauseMessage("No space left on device")
                .hasMessageContaining("No space left on device"));
        assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, 5));
        assertThat(disk.log().checkpoints()).isEqualTo(Map.of("edge", Map.of("NETCONF", "before 5")));
    }

    @Test
    void publishersAreRefusedOnceTooMuchWaits() {
        disk.io.freeBytes.set(0);
        List<LogEntry> large = entries(5, 6, (int) AppendQueue.MOST_UNOWNED_WEIGHT / 4);
        List<CompletableFuture<Position>> results = new ArrayList<>();
        for (int n = 0; n < 6; n++) {
            results.add(disk.log().append("app", large));
        }

        assertThat(results.get(3)).isNotDone();
        assertThatThrownBy(() -> done(results.get(5))).hasMessageContaining("64 MiB are waiting");
    }

    @Test
    void aSegmentThatIsDeletedWhileItIsWrittenLosesNoEvent() throws IOException {
        Path deleted = disk.newestSegment();
        Files.delete(deleted);
        done(append(5, 10));
        disk.restart();

        assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, 10));
        assertThat(disk.log().checkpoints()).isEqualTo(Map.of("edge", Map.of("NETCONF", "before 10")));
    }
}
