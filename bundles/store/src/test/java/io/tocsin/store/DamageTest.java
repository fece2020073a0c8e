package io.tocsin.store;

import static io.tocsin.store.contract.Logs.done;
import static io.tocsin.store.contract.Logs.entries;
import static io.tocsin.store.contract.Logs.range;
import static io.tocsin.store.contract.Logs.read;
import static io.tocsin.store.contract.Logs.readAll;
import static io.tocsin.store.contract.Logs.source;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogGap;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.store.contract.Logs.Claim;
import io.tocsin.store.contract.Logs.Reading;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What crashes, bad disks and careless hands do to the files, and what that costs. */
class DamageTest {
    private static final int HEADER_BYTES = 48;
    private static final int VERSION_OFFSET = 7;

    /** Where each batch of two events ends, in the file and in the log. */
    private final List<Long> offsets = new ArrayList<>();

    private final List<Position> positions = new ArrayList<>();
    private LogOnDisk disk;
    private Path segment;

    @BeforeEach
    void storeThreeBatches() throws IOException {
        disk = new LogOnDisk(LogSettings.KEEP_ALL);
        SourceWriter writer = new Claim(disk.log(), "edge").awaitGrant();
        for (int n = 0; n < 6; n += 2) {
            positions.add(done(writer.append(entries(n, n + 2), Map.of("NETCONF", "after " + (n + 1)))));
            offsets.add(Files.size(disk.newestSegment()));
        }
        segment = disk.newestSegment();
    }

    @AfterEach
    void close() throws IOException {
        disk.close();
    }

    private String checkpoint() {
        return disk.log().checkpoints().get("edge").get("NETCONF");
    }

    @Test
    void aKilledProcessLosesNothing() throws IOException {
        disk.kill();
        assertThat(disk.files(".index")).isEmpty();
        disk.open();

        assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, 6));
        assertThat(checkpoint()).isEqualTo("after 5");
        assertThat(disk.log().status().damagedBatches()).isZero();
    }

    @Test
    void aTailTornAtAnyByteTakesItsBatchAndItsCheckpointTogether() throws IOException {
        disk.stop();
        byte[] whole = Files.readAllBytes(segment);
        for (long length = offsets.get(1) + 1; length < whole.length; length++) {
            disk.deleteIndexes();
            Files.write(segment, Arrays.copyOf(whole, (int) length));
            disk.open();
            assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, 4));
            assertThat(readAll(disk.log()).gaps()).isEmpty();
            assertThat(checkpoint()).isEqualTo("after 3");
            assertThat(disk.log().status().damagedBatches()).isOne();
            disk.stop();
        }
    }

    @Test
    void zerosThatAPowerCutLeftAtTheEndCostNothing() throws IOException {
        disk.kill();
        LogOnDisk.resize(disk.newestSegment(), offsets.get(2) + 5000);
        disk.open();
        disk.append("edge", 6, 8);

        assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, 8));
        assertThat(readAll(disk.log()).gaps()).isEmpty();
    }

    @Test
    void aPositionBeyondATornTailGetsAGapAndEveryLaterEvent() throws IOException {
        disk.kill();
        LogOnDisk.resize(disk.newestSegment(), offsets.get(0) + 10);
        disk.open();
        Position beyond = positions.get(2);
        LogReader early = disk.log().read(beyond, LogSelection.ALL);
        assertThat(read(early, disk.log().head()).causes()).containsExactly(LogGap.Cause.DAMAGE);

        disk.append("edge", 10, 20);

        Reading followed = read(early, disk.log().head());
        assertThat(followed.numbers()).isEqualTo(range(10, 20));
        assertThat(followed.gaps()).isEmpty();
        Reading late = read(disk.log(), beyond, LogSelection.ALL);
        assertThat(late.numbers()).isEqualTo(range(10, 20));
        assertThat(late.causes()).containsExactly(LogGap.Cause.DAMAGE);
    }

    @Test
    void aSegmentCutShortAfterACleanStopIsAGapAndTakesBackTheCheckpoint() throws IOException {
        disk.stop();
        LogOnDisk.resize(segment, offsets.get(1));
        for (int round = 0; round < 2; round++) {
            disk.restart();
            assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, 4));
            assertThat(readAll(disk.log()).causes()).containsExactly(LogGap.Cause.DAMAGE);
            assertThat(checkpoint()).isEqualTo("after 3");
        }
    }

    @ParameterizedTest(name = "index kept: {0}")
    @ValueSource(booleans = {true, false})
    void aFlippedBitInAnyByteOfABatchCostsThatBatchAloneAndIsReported(boolean indexKept) throws IOException {
        disk.stop();
        for (long offset = offsets.get(0); offset < offsets.get(1); offset++) {
            LogOnDisk.flip(segment, offset, (int) offset % 8);
            if (!indexKept) {
                disk.deleteIndexes();
            }
            disk.open();
            Reading all = readAll(disk.log());
            assertThat(all.numbers()).containsExactly(0, 1, 4, 5);
            assertThat(all.causes()).containsExactly(LogGap.Cause.DAMAGE);
            assertThat(disk.log().status().damagedBatches()).isOne();
            disk.stop();
            LogOnDisk.flip(segment, offset, (int) offset % 8);
        }
    }

    @Test
    void damageIsNoGapForAReaderThatStopsBeforeItOrStartsAfterIt() throws IOException {
        disk.stop();
        LogOnDisk.flip(segment, offsets.get(1) - 1, 0);
        disk.open();
        EmbeddedLog log = disk.log();

        assertThat(read(log.read(log.tail(), source("edge")), positions.get(0)).gaps())
                .isEmpty();
        assertThat(read(log.read(log.tail(), source("nobody")), positions.get(0))
                        .gaps())
                .isEmpty();
        assertThat(read(log, positions.get(1), LogSelection.ALL).gaps()).isEmpty();
    }

    @Test
    void aDamagedHeaderCostsNoEvent() throws IOException {
        disk.stop();
        for (int offset = 0; offset < HEADER_BYTES; offset++) {
            LogOnDisk.flip(segment, offset, offset == VERSION_OFFSET ? 0 : offset % 8);
            disk.open();
            assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, 6));
            assertThat(disk.log().status().damagedBatches()).isOne();
            disk.stop();
            LogOnDisk.flip(segment, offset, offset == VERSION_OFFSET ? 0 : offset % 8);
        }
    }

    @Test
    void anIndexDamagedInAnyByteIsRebuiltAndCostsNothing() throws IOException {
        disk.append("core", 6, 8);
        disk.stop();
        Path index = disk.files(".index").get(0);
        byte[] intact = Files.readAllBytes(index);
        for (int offset = 0; offset < intact.length; offset++) {
            LogOnDisk.flip(index, offset, offset % 8);
            disk.open();
            assertThat(read(disk.log(), disk.log().tail(), source("edge")).numbers())
                    .isEqualTo(range(0, 6));
            assertThat(read(disk.log(), disk.log().tail(), source("core")).numbers())
                    .isEqualTo(range(6, 8));
            assertThat(checkpoint()).isEqualTo("after 5");
            disk.stop();
            assertThat(index).hasBinaryContent(intact);
        }
    }

    @Test
    void anIndexThatIsDeletedWhileTheLogIsOpenComesBack() throws IOException {
        disk.restart();
        disk.deleteIndexes();

        assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, 6));
        assertThat(disk.files(".index")).hasSize(1);
    }

    @ParameterizedTest(name = "while the log is open: {0}")
    @ValueSource(booleans = {true, false})
    void aDeletedSegmentIsOneGap(boolean whileOpen) throws IOException {
        for (int n = 6; n < 10; n += 2) {
            disk.restart();
            disk.append("edge", n, n + 2);
        }
        disk.restart();
        Files.delete(disk.files(".log").get(1));
        if (!whileOpen) {
            disk.restart();
            assertThat(disk.files(".index")).hasSize(2);
        }

        Reading all = readAll(disk.log());
        assertThat(all.numbers()).containsExactly(0, 1, 2, 3, 4, 5, 8, 9);
        assertThat(all.causes()).containsExactly(LogGap.Cause.DAMAGE);
    }

    @Test
    void whatACrashLeftHalfMadeIsRemovedAndOtherFilesAreNot() throws IOException {
        disk.stop();
        Path halfMade = Files.writeString(segment.resolveSibling("000000009000000000.log.tmp"), "TOC");
        Path foreign = Files.writeString(segment.resolveSibling("notes.tmp"), "the operator's");
        disk.open();

        assertThat(halfMade).doesNotExist();
        assertThat(foreign).exists();
    }
}
