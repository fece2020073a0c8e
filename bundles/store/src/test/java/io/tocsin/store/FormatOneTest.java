package io.tocsin.store;

import static io.tocsin.store.contract.Logs.EPOCH;
import static io.tocsin.store.contract.Logs.done;
import static io.tocsin.store.contract.Logs.entries;
import static io.tocsin.store.contract.Logs.range;
import static io.tocsin.store.contract.Logs.read;
import static io.tocsin.store.contract.Logs.readAll;
import static io.tocsin.store.contract.Logs.source;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LoggedEvent;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.xml.namespace.QName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Opens a log that release 1.0.0 left when it was killed. Retention had taken events 0 and 1; 2 to 5 are in a segment
 * with an index, 6 and 7 in one without. The files are never made anew: a build that fails here has broken the format.
 */
class FormatOneTest {
    private static final Path FIXTURE = Path.of("src/test/resources/format-1");

    private Path directory;
    private EmbeddedLog log;

    @BeforeEach
    void openACopy(@TempDir Path temporary) throws IOException {
        directory = temporary.resolve("log");
        LogOnDisk.copy(FIXTURE, directory);
        log = EmbeddedLog.open(directory, new ManualClock());
    }

    @AfterEach
    void close() {
        log.close();
    }

    @Test
    void everyEventAndTimeIsThere() {
        List<LoggedEvent> events = readAll(log).events();

        assertThat(readAll(log).numbers()).isEqualTo(range(2, 8));
        assertThat(log.status().damagedBatches()).isZero();
        assertThat(log.status().created()).isEqualTo(EPOCH);
        assertThat(log.status().aged()).contains(EPOCH.plusSeconds(60));
        LoggedEvent last = events.get(5);
        assertThat(last.source()).isEqualTo("Zürich");
        assertThat(last.xml()).isEqualTo("<notification><größe><n>7</n>🔔</größe></notification>");
        assertThat(last.type()).isEqualTo(new QName("urn:ü", "größe"));
        assertThat(last.eventTime()).isEqualTo("1969-12-31T23:59:59.000000007Z");
        assertThat(last.receivedTime()).isEqualTo("2026-01-09T00:00:00.5Z");
        assertThat(last.entry().feed()).isEqualTo("push");
        assertThat(last.entry().telemetry()).isTrue();
    }

    @Test
    void theIndexServesAsItIs() throws IOException {
        String index = "000000001767916860.index";
        LogSelection oneSecond = new LogSelection(source -> true, EPOCH.plusSeconds(3), EPOCH.plusSeconds(3));

        assertThat(read(log, log.tail(), source("core")).numbers()).containsExactly(4, 5);
        assertThat(read(log, log.tail(), oneSecond).numbers()).containsExactly(3);
        assertThat(directory.resolve(index)).hasSameBinaryContentAs(FIXTURE.resolve(index));
    }

    @Test
    void checkpointsAndAConsumersPositionStillHold() throws IOException {
        Position stored = new Position(log.state().get("consumers", "größe/1").orElseThrow());
        done(log.append("edge", entries(8, 9)));

        assertThat(read(log, stored, LogSelection.ALL).numbers()).isEqualTo(range(4, 9));
        assertThat(log.checkpoints())
                .isEqualTo(Map.of("quiet", Map.of("NETCONF", "after 1"), "edge", Map.of("NETCONF", "after 6")));
    }
}
