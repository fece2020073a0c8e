package io.tocsin.store;

import static io.tocsin.store.contract.Logs.done;
import static io.tocsin.store.contract.Logs.entries;
import static io.tocsin.store.contract.Logs.range;
import static io.tocsin.store.contract.Logs.read;
import static io.tocsin.store.contract.Logs.readAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogGap;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.store.contract.Logs.Claim;
import io.tocsin.store.contract.Logs.Reading;
import io.tocsin.store.segment.LogPosition;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import javax.xml.namespace.QName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Large events are not copied more than they must be, and running out of memory loses and repeats nothing. */
class MemoryTest {
    private static final int LARGE_BYTES = 2 << 20;

    private LogOnDisk fixture;

    @BeforeEach
    void open() throws IOException {
        fixture = new LogOnDisk(LogSettings.KEEP_ALL);
    }

    @AfterEach
    void close() throws IOException {
        fixture.close();
    }

    /** Stores an event of 31 MiB, and keeps what eight readers make of it, in a heap that has room for one copy. */
    static final class SmallHeapProcess {
        public static void main(String[] arguments) throws IOException {
            Path directory = Path.of(arguments[0]);
            try (EmbeddedLog log = EmbeddedLog.open(directory, Clock.systemUTC())) {
                Instant now = Instant.now();
                log.append("edge", List.of(new LogEntry(new byte[31 << 20], new QName("e"), now, now, "", false)))
                        .orTimeout(1, TimeUnit.MINUTES)
                        .join();
            }
            Files.delete(directory.resolve(
                    "%018d.index".formatted(LogPosition.of(headOf(directory)).segment())));
            try (EmbeddedLog log = EmbeddedLog.open(directory, Clock.systemUTC())) {
                List<LoggedEvent> held = new ArrayList<>();
                for (int reader = 0; reader < 8; reader++) {
                    held.addAll(log.read(log.tail(), LogSelection.ALL)
                            .next(log.head())
                            .events());
                }
                System.out.println(held.size() + " events");
            }
        }

        private static Position headOf(Path directory) throws IOException {
            try (EmbeddedLog log = EmbeddedLog.open(directory, Clock.systemUTC())) {
                return log.head();
            }
        }
    }

    @Test
    void anEventOf31MibIsWrittenRecoveredAndReadInAHeapOf56Mib() throws Exception {
        fixture.stop();
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx56m",
                        "-XX:+UseG1GC",
                        "-XX:+ExitOnOutOfMemoryError",
                        "-cp",
                        System.getProperty("java.class.path"),
                        SmallHeapProcess.class.getName(),
                        fixture.directory().toString())
                .redirectErrorStream(true)
                .start();
        try {
            assertThat(process.inputReader().lines()).contains("8 events");
        } finally {
            process.destroyForcibly().waitFor();
        }
    }

    @Test
    void largeAndSmallEventsOfOneBatchComeBackAndReadersShareTheLargeOnes() throws IOException {
        List<LogEntry> sent = new ArrayList<>();
        for (int n = 0; n < 6; n++) {
            sent.addAll(entries(n, n + 1, n % 3 == 0 ? 10 : LARGE_BYTES));
        }
        SourceWriter writer = new Claim(fixture.log(), "edge").awaitGrant();
        done(writer.append(sent, Map.of("NETCONF", "after 5")));
        fixture.append("edge", 6, 7);
        fixture.restart();

        Reading first = readAll(fixture.log());
        assertThat(first.numbers()).isEqualTo(range(0, 7));
        assertThat(first.gaps()).isEmpty();
        for (int n = 0; n < sent.size(); n++) {
            assertThat(ByteBuffer.wrap(first.events().get(n).entry().xml()))
                    .isEqualTo(ByteBuffer.wrap(sent.get(n).xml()));
        }
        assertThat(readAll(fixture.log()).events().get(1).entry().xml())
                .isSameAs(first.events().get(1).entry().xml());
    }

    @Test
    void damageInALargeEventIsAGap() throws IOException {
        done(fixture.log().append("edge", entries(0, 1, LARGE_BYTES)));
        fixture.append("edge", 1, 2);
        fixture.stop();
        LogOnDisk.flipBit(fixture.newestSegment(), LARGE_BYTES - 1, 0);
        fixture.open();

        assertThat(readAll(fixture.log()).numbers()).containsExactly(1);
        assertThat(readAll(fixture.log()).causes()).containsExactly(LogGap.Cause.DAMAGE);
    }

    @Test
    void aWriteThatRunsOutOfMemoryIsStoredOnce() throws IOException {
        fixture.io.writesOutOfMemory.set(2);
        fixture.append("edge", 0, 3);
        fixture.kill();
        fixture.open();

        assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 3));
        assertThat(fixture.log().status().damagedBatches()).isZero();
    }

    @Test
    void aListenerThatRunsOutOfMemoryIsCalledAgainAndTheLogGoesOn() {
        AtomicInteger calls = new AtomicInteger();
        fixture.log().onAppend(() -> {
            if (calls.incrementAndGet() == 1) {
                throw new OutOfMemoryError("Java heap space");
            }
        });
        fixture.append("edge", 0, 1);
        await().atMost(Duration.ofMinutes(1)).until(() -> calls.get() == 2);
        fixture.append("edge", 1, 2);

        assertThat(readAll(fixture.log()).numbers()).containsExactly(0, 1);
    }

    @Test
    void aReaderThatRunsOutOfMemoryInAPageReadsThatPageAgain() {
        fixture.append("edge", 0, 2);
        fixture.append("core", 2, 4);
        AtomicBoolean failed = new AtomicBoolean();
        LogSelection failingOnce = new LogSelection(
                source -> {
                    if (source.equals("core") && !failed.getAndSet(true)) {
                        throw new OutOfMemoryError("Java heap space");
                    }
                    return true;
                },
                Instant.MIN,
                Instant.MAX);
        LogReader reader = fixture.log().read(fixture.log().tail(), failingOnce);

        assertThatThrownBy(() -> reader.next(fixture.log().head())).isInstanceOf(OutOfMemoryError.class);
        assertThat(read(reader, fixture.log().head()).numbers()).isEqualTo(range(0, 4));
    }
}
