package io.tocsin.store;

import static io.tocsin.store.contract.Logs.done;
import static io.tocsin.store.contract.Logs.entries;
import static io.tocsin.store.contract.Logs.range;
import static io.tocsin.store.contract.Logs.readAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogGap;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.log.StateStore;
import io.tocsin.store.contract.Logs.Claim;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No checkpoint and no consumer's position may get ahead of the events that are really on the disk. */
class FailedSyncTest {
    private static final Duration TIMEOUT = Duration.ofMinutes(1);

    private LogOnDisk fixture;
    private Claim claim;
    private SourceWriter writer;

    @BeforeEach
    void storeFiveSyncedEvents() throws IOException {
        fixture = new LogOnDisk(new LogSettings(1 << 30, Duration.ofDays(7), Duration.ofHours(1)));
        claim = new Claim(fixture.log(), "edge");
        writer = claim.awaitGrant();
        savePosition(done(append(0, 5)));
    }

    @AfterEach
    void close() throws IOException {
        fixture.close();
    }

    private CompletableFuture<Position> append(int from, int to) {
        return writer.append(entries(from, to), Map.of("NETCONF", "before " + to));
    }

    private void savePosition(Position position) throws IOException {
        fixture.log().state().put(StateStore.POSITIONS, "consumer", position.text());
    }

    /** Appends events 5 to 9, and lets their sync fail. */
    private void failASync() {
        Position end = done(append(5, 10));
        fixture.io.syncFails = true;
        assertThatThrownBy(() -> savePosition(end))
                .hasMessageContaining(".log: Input/output error")
                .hasRootCauseMessage("Input/output error");
    }

    private void awaitPause() {
        await().atMost(TIMEOUT)
                .until(() -> fixture.log().status().problem().orElse("").contains("Input/output error"));
    }

    private void restartAfterAPowerCut() throws IOException {
        fixture.kill(() -> fixture.io.cutPower(fixture.newestSegment()));
        fixture.open();
    }

    @Test
    void aPositionIsStoredOnlyAfterTheEventsBeforeIt() throws IOException {
        savePosition(done(append(5, 10)));
        done(append(10, 15));
        restartAfterAPowerCut();

        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 10));
        assertThat(fixture.log().checkpoints().get("edge")).containsEntry("NETCONF", "before 10");
    }

    @Test
    void appendsWaitUntilTheEventsOfAFailedSyncHaveBeenWrittenAgain() throws IOException {
        Position synced = fixture.log().head();
        failASync();
        CompletableFuture<Position> waiting = append(10, 15);
        awaitPause();
        assertThat(waiting).isNotDone();
        assertThat(fixture.log().state().get(StateStore.POSITIONS, "consumer")).contains(synced.text());

        fixture.io.syncFails = false;
        savePosition(done(waiting));
        assertThat(fixture.log().status().problem()).isEmpty();
        restartAfterAPowerCut();

        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 15));
        assertThat(fixture.log().status().damagedBatches()).isZero();
    }

    @Test
    void aFailedSyncShowsAndIsRepairedWithoutFurtherAppends() throws IOException {
        failASync();
        awaitPause();
        fixture.io.syncFails = false;
        await().atMost(TIMEOUT).until(() -> fixture.log().status().problem().isEmpty());
        restartAfterAPowerCut();

        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 10));
    }

    @Test
    void eventsThatThePageCacheHasDroppedAreAskedForAgain() throws IOException {
        fixture.io.dropsPagesAtOnce = true;
        failASync();
        CompletableFuture<Position> waiting = append(10, 15);
        fixture.io.syncFails = false;
        done(waiting);

        claim.awaitDenial();
        assertThat(claim.awaitGrant().checkpoint("NETCONF")).contains("before 5");
        assertThat(append(15, 20)).isCompletedExceptionally();
        for (int round = 0; round < 2; round++) {
            assertThat(readAll(fixture.log()).numbers()).containsExactly(0, 1, 2, 3, 4, 10, 11, 12, 13, 14);
            assertThat(readAll(fixture.log()).causes()).containsExactly(LogGap.Cause.DAMAGE);
            assertThat(fixture.log().checkpoints().get("edge")).containsEntry("NETCONF", "before 5");
            fixture.kill();
            fixture.open();
        }
    }

    @ParameterizedTest(name = "the disk still fails at the next start: {0}")
    @ValueSource(booleans = {false, true})
    void theNextRunRewritesWhatAFailedSyncLeftInThePageCache(boolean stillFailing) throws IOException {
        failASync();
        fixture.stop();
        assertThat(fixture.files(".index")).isEmpty();
        fixture.io.syncFails = stillFailing;
        fixture.open();
        if (stillFailing) {
            awaitPause();
            assertThatThrownBy(() -> savePosition(fixture.log().head())).hasMessageContaining("not on the disk yet");
            fixture.io.syncFails = false;
            await().atMost(TIMEOUT).until(() -> fixture.log().status().problem().isEmpty());
        }
        restartAfterAPowerCut();

        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 10));
    }

    @Test
    void aSegmentIsNotCompletedWhileItsSyncFails() throws IOException {
        done(append(5, 10));
        fixture.io.syncFails = true;
        fixture.clock.advance(Duration.ofDays(1));
        CompletableFuture<Position> waiting = append(10, 15);
        awaitPause();
        assertThat(fixture.files(".index")).isEmpty();
        assertThat(fixture.files(".log")).hasSize(1);

        fixture.io.syncFails = false;
        done(waiting);
        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 15));
    }

    @Test
    void withFsyncAlwaysNobodySeesAnEventWhoseSyncFailed() throws IOException {
        fixture.configure(new LogSettings(1 << 30, Duration.ofDays(7), Duration.ZERO));
        fixture.io.syncFails = true;
        CompletableFuture<Position> waiting = append(5, 10);
        awaitPause();
        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 5));

        fixture.io.syncFails = false;
        done(waiting);
        restartAfterAPowerCut();
        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 10));
    }

    @Test
    void aHoleInTheUnsyncedTailKeepsLaterEventsAndTheCheckpointsFromBeforeIt() throws IOException {
        long holeStart = Files.size(fixture.newestSegment());
        done(append(5, 10));
        done(append(10, 15));
        SourceWriter newcomer = new Claim(fixture.log(), "core").awaitGrant();
        done(newcomer.append(List.of(), Map.of("NETCONF", "first")));
        done(newcomer.append(List.of(), Map.of("NETCONF", "second")));
        fixture.kill();
        try (FileChannel file = FileChannel.open(fixture.newestSegment(), StandardOpenOption.WRITE)) {
            file.write(ByteBuffer.allocate(100), holeStart);
        }

        for (int crash = 0; crash < 4; crash++) {
            fixture.open();
            assertThat(readAll(fixture.log()).numbers("edge")).containsExactly(0, 1, 2, 3, 4, 10, 11, 12, 13, 14);
            assertThat(readAll(fixture.log()).causes()).containsExactly(LogGap.Cause.DAMAGE);
            assertThat(fixture.log().checkpoints())
                    .isEqualTo(Map.of("edge", Map.of("NETCONF", "before 5"), "core", Map.of("NETCONF", "first")));
            if (crash > 0) {
                fixture.append("other", 0, 1);
            }
            fixture.kill();
            if (crash % 2 == 0) {
                fixture.deleteIndexes();
            }
        }
    }
}
