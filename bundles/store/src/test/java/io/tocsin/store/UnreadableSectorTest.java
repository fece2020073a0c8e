package io.tocsin.store;

import static io.tocsin.store.contract.Logs.done;
import static io.tocsin.store.contract.Logs.entries;
import static io.tocsin.store.contract.Logs.range;
import static io.tocsin.store.contract.Logs.read;
import static io.tocsin.store.contract.Logs.readAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.internal.log.LogGap;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.store.contract.Logs.Claim;
import io.tocsin.store.contract.Logs.Reading;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A sector that the disk cannot read is damage like any other, and the status names its file. */
class UnreadableSectorTest {
    private static final int PAGE_BYTES = 4096;
    private static final int EVENTS = 20;

    private LogOnDisk disk;
    private Path segment;

    /** Each event has a batch of its own, of a little more than a page. */
    @BeforeEach
    void storeEvents() throws IOException {
        disk = new LogOnDisk(LogSettings.KEEP_ALL);
        SourceWriter writer = new Claim(disk.log(), "edge").awaitGrant();
        for (int n = 0; n < EVENTS; n++) {
            done(writer.append(entries(n, n + 1, PAGE_BYTES), Map.of("NETCONF", "after " + n)));
        }
        disk.stop();
        segment = disk.newestSegment();
    }

    @AfterEach
    void close() throws IOException {
        disk.close();
    }

    private void assertWarningNames(Path file) {
        assertThat(disk.log().status().warnings())
                .singleElement()
                .asString()
                .contains(file.toString(), "Input/output error");
    }

    @ParameterizedTest(name = "index kept: {0}")
    @ValueSource(booleans = {true, false})
    void aBadSectorCostsOnlyTheBatchesOnIt(boolean indexKept) throws IOException {
        if (!indexKept) {
            disk.deleteIndexes();
        }
        disk.io.failReads(segment, 5 * PAGE_BYTES, 5 * PAGE_BYTES + 512);
        disk.open();

        Reading all = readAll(disk.log());
        assertThat(all.numbers())
                .isEqualTo(
                        range(0, EVENTS).stream().filter(n -> n != 4 && n != 5).toList());
        assertThat(all.causes()).containsOnly(LogGap.Cause.DAMAGE);
        Reading single = read(disk.log(), disk.log().tail(), LogSelection.ofSource("edge", Instant.MIN, Instant.MAX));
        assertThat(single.numbers()).isEqualTo(all.numbers());
        assertThat(single.causes()).isEqualTo(all.causes());
        assertWarningNames(segment);
    }

    @Test
    void aBadSectorUnderTheHeaderDoesNotKeepTheLogClosed() throws IOException {
        disk.io.failReads(segment, 0, 512);
        disk.open();
        disk.append("edge", EVENTS, EVENTS + 1);

        assertThat(readAll(disk.log()).numbers()).isEqualTo(range(1, EVENTS + 1));
        assertThat(readAll(disk.log()).causes()).containsExactly(LogGap.Cause.DAMAGE);
        assertWarningNames(segment);
    }

    @Test
    void anUnreadableEndOfTheNewestSegmentIsAGapAndIsAskedForAgain() throws IOException {
        disk.deleteIndexes();
        disk.io.failReads(segment, 5 * PAGE_BYTES, Long.MAX_VALUE);
        disk.open();

        assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, 4));
        assertThat(readAll(disk.log()).causes()).containsExactly(LogGap.Cause.DAMAGE);
        assertThat(disk.log().checkpoints().get("edge")).containsEntry("NETCONF", "after 3");
    }

    @Test
    void eventsComeBackWhenTheFailurePasses() throws IOException {
        disk.open();
        disk.append("edge", EVENTS, EVENTS + 1);
        disk.stop();
        disk.deleteIndexes();
        disk.io.failReads(segment, 5 * PAGE_BYTES, Long.MAX_VALUE);
        disk.open();
        assertThat(readAll(disk.log()).numbers()).containsExactly(0, 1, 2, 3, EVENTS);

        disk.io.stopFailingReads();
        disk.restart();
        assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, EVENTS + 1));
    }

    @Test
    void anUnreadableIndexCostsNothing() throws IOException {
        Path index = disk.files(".index").get(0);
        disk.io.failReads(index, 0, Long.MAX_VALUE);
        disk.open();

        assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, EVENTS));
        assertThat(disk.log().checkpoints().get("edge")).containsEntry("NETCONF", "after 19");
        assertWarningNames(index);
    }

    @Test
    void anUnreadableStateFileIsAnErrorThatNamesIt() throws IOException {
        disk.open();
        disk.log().state().put("host-keys", "edge", "SHA256:abc");
        Path file;
        try (Stream<Path> files = Files.walk(disk.directory().resolve("state"))) {
            file = files.filter(Files::isRegularFile).findAny().orElseThrow();
        }
        disk.io.failReads(file, 0, Long.MAX_VALUE);

        assertThatThrownBy(() -> disk.log().state().get("host-keys", "edge"))
                .hasMessageContainingAll(file.toString(), "is damaged")
                .hasRootCauseMessage("Input/output error");
        assertWarningNames(file);
    }
}
