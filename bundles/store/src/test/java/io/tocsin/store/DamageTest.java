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

/** Checks which events are lost when files are torn, corrupted or deleted, and that readers are told. */
class DamageTest {
    private static final int HEADER_BYTES = 48;
    private static final int VERSION_OFFSET = 7;

    /** The file offset at which each batch of two events ends. */
    private final List<Long> offsets = new ArrayList<>();

    private final List<Position> positions = new ArrayList<>();
    private LogOnDisk fixture;
    private Path segment;

    @BeforeEach
    void storeThreeBatches() throws IOException {
        fixture = new LogOnDisk(LogSettings.KEEP_ALL);
        SourceWriter writer = new Claim(fixture.log(), "edge").awaitGrant();
        for (int n = 0; n < 6; n += 2) {
            positions.add(done(writer.append(entries(n, n + 2), Map.of("NETCONF", "after " + (n + 1)))));
            offsets.add(Files.size(fixture.newestSegment()));
        }
        segment = fixture.newestSegment();
    }

    @AfterEach
    void close() throws IOException {
        fixture.close();
    }

    private String checkpoint() {
        return fixture.log().checkpoints().get("edge").get("NETCONF");
    }

    @Test
    void aKilledProcessLosesNothing() throws IOException {
        fixture.kill();
        assertThat(fixture.files(".index")).isEmpty();
        fixture.open();

        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 6));
        assertThat(checkpoint()).isEqualTo("after 5");
        assertThat(fixture.log().status().damagedBatches()).isZero();
    }

    @Test
    void aTailTornAtAnyByteTakesItsBatchAndItsCheckpointTogether() throws IOException {
        fixture.stop();
        byte[] whole = Files.readAllBytes(segment);
        for (long length = offsets.get(1) + 1; length < whole.length; length++) {
            fixture.deleteIndexes();
            Files.write(segment, Arrays.copyOf(whole, (int) length));
            fixture.open();
            assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 4));
            assertThat(readAll(fixture.log()).gaps()).isEmpty();
            assertThat(checkpoint()).isEqualTo("after 3");
            assertThat(fixture.log().status().damagedBatches()).isOne();
            fixture.stop();
        }
    }

    @Test
    void zerosThatAPowerCutLeftAtTheEndCostNothing() throws IOException {
        fixture.kill();
        LogOnDisk.resize(fixture.newestSegment(), offsets.get(2) + 5000);
        fixture.open();
        fixture.append("edge", 6, 8);

        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 8));
        assertThat(readAll(fixture.log()).gaps()).isEmpty();
    }

    @Test
    void aPositionBeyondATornTailGetsAGapAndEveryLaterEvent() throws IOException {
        fixture.kill();
        LogOnDisk.resize(fixture.newestSegment(), offsets.get(0) + 10);
        fixture.open();
        Position beyond = positions.get(2);
        LogReader early = fixture.log().read(beyond, LogSelection.ALL);
        assertThat(read(early, fixture.log().head()).causes()).containsExactly(LogGap.Cause.DAMAGE);

        fixture.append("edge", 10, 20);

        Reading followed = read(early, fixture.log().head());
        assertThat(followed.numbers()).isEqualTo(range(10, 20));
        assertThat(followed.gaps()).isEmpty();
        Reading late = read(fixture.log(), beyond, LogSelection.ALL);
        assertThat(late.numbers()).isEqualTo(range(10, 20));
        assertThat(late.causes()).containsExactly(LogGap.Cause.DAMAGE);
    }

    @Test
    void aSegmentCutShortAfterACleanStopIsAGapAndTakesBackTheCheckpoint() throws IOException {
        fixture.stop();
        LogOnDisk.resize(segment, offsets.get(1));
        for (int round = 0; round < 2; round++) {
            fixture.restart();
            assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 4));
            assertThat(readAll(fixture.log()).causes()).containsExactly(LogGap.Cause.DAMAGE);
            assertThat(checkpoint()).isEqualTo("after 3");
        }
    }

    @ParameterizedTest(name = "index kept: {0}")
    @ValueSource(booleans = {true, false})
    void aFlippedBitInAnyByteOfABatchCostsThatBatchAloneAndIsReported(boolean indexKept) throws IOException {
        fixture.stop();
        for (long offset = offsets.get(0); offset < offsets.get(1); offset++) {
            LogOnDisk.flipBit(segment, offset, (int) offset % 8);
            if (!indexKept) {
                fixture.deleteIndexes();
            }
            fixture.open();
            Reading all = readAll(fixture.log());
            assertThat(all.numbers()).containsExactly(0, 1, 4, 5);
            assertThat(all.causes()).containsExactly(LogGap.Cause.DAMAGE);
            assertThat(fixture.log().status().damagedBatches()).isOne();
            fixture.stop();
            LogOnDisk.flipBit(segment, offset, (int) offset % 8);
        }
    }

    @Test
    void damageIsNoGapForAReaderThatStopsBeforeItOrStartsAfterIt() throws IOException {
        fixture.stop();
        LogOnDisk.flipBit(segment, offsets.get(1) - 1, 0);
        fixture.open();
        EmbeddedLog log = fixture.log();

        assertThat(read(log.read(log.tail(), source("edge")), positions.get(0)).gaps())
                .isEmpty();
        assertThat(read(log.read(log.tail(), source("nobody")), positions.get(0))
                        .gaps())
                .isEmpty();
        assertThat(read(log, positions.get(1), LogSelection.ALL).gaps()).isEmpty();
    }

    @Test
    void aDamagedHeaderCostsNoEvent() throws IOException {
        fixture.stop();
        for (int offset = 0; offset < HEADER_BYTES; offset++) {
            LogOnDisk.flipBit(segment, offset, offset == VERSION_OFFSET ? 0 : offset % 8);
            fixture.open();
            assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 6));
            assertThat(fixture.log().status().damagedBatches()).isOne();
            fixture.stop();
            LogOnDisk.flipBit(segment, offset, offset == VERSION_OFFSET ? 0 : offset % 8);
        }
    }

    @Test
    void anIndexDamagedInAnyByteIsRebuiltAndCostsNothing() throws IOException {
        fixture.append("core", 6, 8);
        fixture.stop();
        Path index = fixture.files(".index").get(0);
        byte[] intact = Files.readAllBytes(index);
        for (int offset = 0; offset < intact.length; offset++) {
            LogOnDisk.flipBit(index, offset, offset % 8);
            fixture.open();
            assertThat(read(fixture.log(), fixture.log().tail(), source("edge")).numbers())
                    .isEqualTo(range(0, 6));
            assertThat(read(fixture.log(), fixture.log().tail(), source("core")).numbers())
                    .isEqualTo(range(6, 8));
            assertThat(checkpoint()).isEqualTo("after 5");
            fixture.stop();
            assertThat(index).hasBinaryContent(intact);
        }
    }

    @Test
    void anIndexThatIsDeletedWhileTheLogIsOpenComesBack() throws IOException {
        fixture.restart();
        fixture.deleteIndexes();

        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 6));
        assertThat(fixture.files(".index")).hasSize(1);
    }

    @ParameterizedTest(name = "while the log is open: {0}")
    @ValueSource(booleans = {true, false})
    void aDeletedSegmentIsOneGap(boolean whileOpen) throws IOException {
        for (int n = 6; n < 10; n += 2) {
            fixture.restart();
            fixture.append("edge", n, n + 2);
        }
        fixture.restart();
        Files.delete(fixture.files(".log").get(1));
        if (!whileOpen) {
            fixture.restart();
            assertThat(fixture.files(".index")).hasSize(2);
        }

        Reading all = readAll(fixture.log());
        assertThat(all.numbers()).containsExactly(0, 1, 2, 3, 4, 5, 8, 9);
        assertThat(all.causes()).containsExactly(LogGap.Cause.DAMAGE);
    }

    @Test
    void whatACrashLeftHalfMadeIsRemovedAndOtherFilesAreNot() throws IOException {
        fixture.stop();
        Path halfMade = Files.writeString(segment.resolveSibling("000000009000000000.log.tmp"), "TOC");
        Path foreign = Files.writeString(segment.resolveSibling("notes.tmp"), "the operator's");
        fixture.open();

        assertThat(halfMade).doesNotExist();
        assertThat(foreign).exists();
    }
}
