package io.tocsin.store;

import static io.tocsin.store.contract.Logs.EPOCH;
import static io.tocsin.store.contract.Logs.done;
import static io.tocsin.store.contract.Logs.entry;
import static io.tocsin.store.contract.Logs.read;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogGap;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.store.contract.Logs;
import io.tocsin.store.contract.Logs.Claim;
import io.tocsin.store.contract.Logs.Reading;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.BeforeTry;

/** Holds the log, with its indexes, memory and retention, against a plain list of all that was appended. */
class ModelTest {
    private static final int SOURCES = 5;
    private static final int SECONDS = 1000;

    private final List<Sent> sent = new ArrayList<>();
    private final Map<String, Map<String, String>> checkpoints = new HashMap<>();

    /** Every position that the log has handed out, with the number of events before it. */
    private final List<Mark> marks = new ArrayList<>();

    private Random random;
    private LogOnDisk disk;

    private record Sent(int number, String source, Instant eventTime) {}

    private record Mark(Position position, int before) {}

    @Property(tries = 40, seed = "5277", shrinking = ShrinkingMode.OFF)
    void anyReadAfterAnyHistoryGivesWhatAListWould(@ForAll long seed) throws IOException {
        random = new Random(seed);
        long size = random.nextBoolean() ? 512 << 10 : 64 << 20;
        try (LogOnDisk opened = new LogOnDisk(new LogSettings(size, Duration.ofDays(7), Duration.ofHours(1)))) {
            disk = opened;
            marks.add(new Mark(disk.log().tail(), 0));
            for (int step = 0; step < 60; step++) {
                change();
                disk.log().applyRetention();
                assertThat(disk.log().checkpoints()).isEqualTo(checkpoints);
                readBetween(marks.get(random.nextInt(marks.size())), marks.get(random.nextInt(marks.size())));
            }
        }
    }

    @BeforeTry
    void forget() {
        sent.clear();
        checkpoints.clear();
        marks.clear();
    }

    private void change() throws IOException {
        switch (random.nextInt(20)) {
            case 0 -> disk.restart();
            case 1 -> {
                disk.kill();
                disk.open();
            }
            case 2 -> disk.deleteIndexes();
            case 3 -> disk.clock.advance(Duration.ofHours(random.nextInt(-24, 96)));
            default -> append("s" + random.nextInt(random.nextInt(1, SOURCES + 1)));
        }
    }

    private void append(String source) {
        List<LogEntry> entries = new ArrayList<>();
        int padding = random.nextInt(4) == 0 ? 6000 : 300;
        int around = random.nextInt(SECONDS);
        for (int left = random.nextInt(30); left > 0; left--) {
            Instant time = EPOCH.plusSeconds(around).plusMillis(random.nextInt(3000));
            entries.add(entry(sent.size(), time, random.nextInt(padding)));
            sent.add(new Sent(sent.size(), source, time));
        }
        if (random.nextBoolean()) {
            marks.add(new Mark(done(disk.log().append(source, entries)), sent.size()));
            return;
        }
        Map<String, String> feeds = Map.of("feed" + random.nextInt(2), "at " + sent.size());
        checkpoints.computeIfAbsent(source, any -> new HashMap<>()).putAll(feeds);
        try (Claim claim = new Claim(disk.log(), source)) {
            marks.add(new Mark(done(claim.awaitGrant().append(entries, feeds)), sent.size()));
        }
    }

    private void readBetween(Mark after, Mark until) {
        int removed = sent.size() - (int) disk.log().status().events();
        LogSelection selection = anySelection();

        Reading reading = read(disk.log().read(after.position(), selection), until.position());

        assertThat(reading.numbers()).isEqualTo(selected(selection, Math.max(removed, after.before()), until.before()));
        if (after.before() < until.before()) {
            assertThat(reading.causes())
                    .isEqualTo(after.before() < removed ? List.of(LogGap.Cause.RETENTION) : List.of());
        }
        for (LoggedEvent event : reading.events()) {
            if (random.nextInt(50) == 0) {
                marks.add(new Mark(event.position(), Logs.number(event) + 1));
            }
        }
        // Whatever a reader selects, the end of its page is a place in the log like any other.
        Position end = reading.pages().get(0).end();
        List<Integer> whole = new ArrayList<>(
                read(disk.log().read(disk.log().tail(), LogSelection.ALL), end).numbers());
        whole.addAll(read(disk.log(), end, LogSelection.ALL).numbers());
        assertThat(whole).isEqualTo(selected(LogSelection.ALL, removed, sent.size()));
    }

    private List<Integer> selected(LogSelection selection, int from, int to) {
        return sent.subList(Math.min(from, to), to).stream()
                .filter(event -> selection.sources().test(event.source()) && selection.includes(event.eventTime()))
                .map(Sent::number)
                .toList();
    }

    private LogSelection anySelection() {
        int sources = random.nextBoolean() ? -1 : random.nextInt(1 << SOURCES);
        Instant from = random.nextBoolean() ? Instant.MIN : anyTime();
        Instant to = random.nextBoolean() ? Instant.MAX : anyTime();
        if (random.nextInt(4) == 0) {
            return LogSelection.ofSource("s" + random.nextInt(SOURCES), from, to);
        }
        return new LogSelection(source -> (sources >> (source.charAt(1) - '0') & 1) != 0, from, to);
    }

    private Instant anyTime() {
        return sent.isEmpty() ? EPOCH : sent.get(random.nextInt(sent.size())).eventTime();
    }

    @Property(tries = 15, seed = "8639", shrinking = ShrinkingMode.OFF)
    void readersBesideTheWriterAndRetentionMissNothingUntold(@ForAll long seed) throws IOException {
        random = new Random(seed);
        try (LogOnDisk racing = new LogOnDisk(new LogSettings(1 << 20, Duration.ofDays(7), Duration.ofMillis(5)))) {
            EmbeddedLog log = racing.log();
            LogReader reader = log.read(log.head(), LogSelection.ALL);
            int total = 0;
            List<CompletableFuture<Position>> results = new ArrayList<>();
            while (total < 4000) {
                results.add(log.append("a", Logs.entries(total, total += random.nextInt(1, 20), 600)));
            }
            int next = 0;
            boolean told = false;
            while (next < total) {
                LogPage page = reader.next(log.head());
                told |= page.gap().isPresent();
                page.gap().ifPresent(gap -> assertThat(gap.cause()).isEqualTo(LogGap.Cause.RETENTION));
                for (LoggedEvent event : page.events()) {
                    assertThat(Logs.number(event)).isBetween(told ? next + 1 : next, told ? total : next);
                    next = Logs.number(event) + 1;
                    told = false;
                }
                Thread.yield();
            }
            results.forEach(Logs::done);
        }
    }
}
