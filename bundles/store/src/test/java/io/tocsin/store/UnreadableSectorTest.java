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

    private LogOnDisk fixture;
    private Path segment;

    /** Each event has a batch of its own, of a little more than a page. */
    @BeforeEach
    void storeEvents() throws IOException {
        fixture = new LogOnDisk(LogSettings.KEEP_ALL);
        SourceWriter writer = new Claim(fixture.log(), "edge").awaitGrant();
        for (int n = 0; n < EVENTS; n++) {
            done(writer.append(entries(n, n + 1, PAGE_BYTES), Map.of("NETCONF", "after " + n)));
        }
        fixture.stop();
        segment = fixture.newestSegment();
    }

    @AfterEach
    void close() throws IOException {
        fixture.close();
    }

    private void assertWarningNames(Path file) {
        assertThat(fixture.log().status().warnings())
                .singleElement()
                .asString()
                .contains(file.toString(), "Input/output error");
    }

    @ParameterizedTest(name = "index kept: {0}")
    @ValueSource(booleans = {true, false})
    void aBadSectorCostsOnlyTheBatchesOnIt(boolean indexKept) throws IOException {
        if (!indexKept) {
            fixture.deleteIndexes();
        }
        fixture.io.failReads(segment, 5 * PAGE_BYTES, 5 * PAGE_BYTES + 512);
        fixture.open();

        Reading all = readAll(fixture.log());
        assertThat(all.numbers())
                .isEqualTo(
                        range(0, EVENTS).stream().filter(n -> n != 4 && n != 5).toList());
        assertThat(all.causes()).containsOnly(LogGap.Cause.DAMAGE);
        Reading single =
                read(fixture.log(), fixture.log().tail(), LogSelection.ofSource("edge", Instant.MIN, Instant.MAX));
        assertThat(single.numbers()).isEqualTo(all.numbers());
        assertThat(single.causes()).isEqualTo(all.causes());
        assertWarningNames(segment);
    }

    @Test
    void aBadSectorUnderTheHeaderDoesNotKeepTheLogClosed() throws IOException {
        fixture.io.failReads(segment, 0, 512);
        fixture.open();
        fixture.append("edge", EVENTS, EVENTS + 1);

        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(1, EVENTS + 1));
        assertThat(readAll(fixture.log()).causes()).containsExactly(LogGap.Cause.DAMAGE);
        assertWarningNames(segment);
    }

    @Test
    void anUnreadableEndOfTheNewestSegmentIsAGapAndIsAskedForAgain() throws IOException {
        fixture.deleteIndexes();
        fixture.io.failReads(segment, 5 * PAGE_BYTES, Long.MAX_VALUE);
        fixture.open();

        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 4));
        assertThat(readAll(fixture.log()).causes()).containsExactly(LogGap.Cause.DAMAGE);
        assertThat(fixture.log().checkpoints().get("edge")).containsEntry("NETCONF", "after 3");
    }

    @Test
    void eventsComeBackWhenTheFailurePasses() throws IOException {
        fixture.open();
        fixture.append("edge", EVENTS, EVENTS + 1);
        fixture.stop();
        fixture.deleteIndexes();
        fixture.io.failReads(segment, 5 * PAGE_BYTES, Long.MAX_VALUE);
        fixture.open();
        assertThat(readAll(fixture.log()).numbers()).containsExactly(0, 1, 2, 3, EVENTS);

        fixture.io.stopFailingReads();
        fixture.restart();
        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, EVENTS + 1));
    }

    @Test
    void anUnreadableIndexCostsNothing() throws IOException {
        Path index = fixture.files(".index").get(0);
        fixture.io.failReads(index, 0, Long.MAX_VALUE);
        fixture.open();

        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, EVENTS));
        assertThat(fixture.log().checkpoints().get("edge")).containsEntry("NETCONF", "after 19");
        assertWarningNames(index);
    }

    @Test
    void anUnreadableStateFileIsAnErrorThatNamesIt() throws IOException {
        fixture.open();
        fixture.log().state().put("host-keys", "edge", "SHA256:abc");
        Path file;
        try (Stream<Path> files = Files.walk(fixture.directory().resolve("state"))) {
            file = files.filter(Files::isRegularFile).findAny().orElseThrow();
        }
        fixture.io.failReads(file, 0, Long.MAX_VALUE);

        assertThatThrownBy(() -> fixture.log().state().get("host-keys", "edge"))
                .hasMessageContainingAll(file.toString(), "is damaged")
                .hasRootCauseMessage("Input/output error");
        assertWarningNames(file);
    }
}
