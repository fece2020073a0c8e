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

/** Compares the log, with its indexes, cache and retention, against a plain list of everything that was appended. */
class ModelTest {
    private static final int SOURCES = 5;
    private static final int SECONDS = 1000;

    private final List<AppendedEvent> appended = new ArrayList<>();
    private final Map<String, Map<String, String>> checkpoints = new HashMap<>();

    /** Every position that the log has handed out, with the number of events before it. */
    private final List<KnownPosition> knownPositions = new ArrayList<>();

    private Random random;
    private LogOnDisk fixture;

    private record AppendedEvent(int number, String source, Instant eventTime) {}

    private record KnownPosition(Position position, int before) {}

    @Property(tries = 40, seed = "5277", shrinking = ShrinkingMode.OFF)
    void anyReadAfterAnyHistoryGivesWhatAListWould(@ForAll long seed) throws IOException {
        random = new Random(seed);
        long size = random.nextBoolean() ? 512 << 10 : 64 << 20;
        try (LogOnDisk opened = new LogOnDisk(new LogSettings(size, Duration.ofDays(7), Duration.ofHours(1)))) {
            fixture = opened;
            knownPositions.add(new KnownPosition(fixture.log().tail(), 0));
            for (int step = 0; step < 60; step++) {
                applyRandomChange();
                fixture.log().applyRetention();
                assertThat(fixture.log().checkpoints()).isEqualTo(checkpoints);
                checkReadBetween(
                        knownPositions.get(random.nextInt(knownPositions.size())),
                        knownPositions.get(random.nextInt(knownPositions.size())));
            }
        }
    }

    @BeforeTry
    void resetModel() {
        appended.clear();
        checkpoints.clear();
        knownPositions.clear();
    }

    private void applyRandomChange() throws IOException {
        switch (random.nextInt(20)) {
            case 0 -> fixture.restart();
            case 1 -> {
                fixture.kill();
                fixture.open();
            }
            case 2 -> fixture.deleteIndexes();
            case 3 -> fixture.clock.advance(Duration.ofHours(random.nextInt(-24, 96)));
            default -> append("s" + random.nextInt(random.nextInt(1, SOURCES + 1)));
        }
    }

    private void append(String source) {
        List<LogEntry> entries = new ArrayList<>();
        int padding = random.nextInt(4) == 0 ? 6000 : 300;
        int around = random.nextInt(SECONDS);
        for (int left = random.nextInt(30); left > 0; left--) {
            Instant time = EPOCH.plusSeconds(around).plusMillis(random.nextInt(3000));
            entries.add(entry(appended.size(), time, random.nextInt(padding)));
            appended.add(new AppendedEvent(appended.size(), source, time));
        }
        if (random.nextBoolean()) {
            knownPositions.add(new KnownPosition(done(fixture.log().append(source, entries)), appended.size()));
            return;
        }
        Map<String, String> feeds = Map.of("feed" + random.nextInt(2), "at " + appended.size());
        checkpoints.computeIfAbsent(source, any -> new HashMap<>()).putAll(feeds);
        try (Claim claim = new Claim(fixture.log(), source)) {
            knownPositions.add(new KnownPosition(done(claim.awaitGrant().append(entries, feeds)), appended.size()));
        }
    }

    private void checkReadBetween(KnownPosition after, KnownPosition until) {
        int removed = appended.size() - (int) fixture.log().status().events();
        LogSelection selection = randomSelection();

        Reading reading = read(fixture.log().read(after.position(), selection), until.position());

        assertThat(reading.numbers()).isEqualTo(selected(selection, Math.max(removed, after.before()), until.before()));
        if (after.before() < until.before()) {
            assertThat(reading.causes())
                    .isEqualTo(after.before() < removed ? List.of(LogGap.Cause.RETENTION) : List.of());
        }
        for (LoggedEvent event : reading.events()) {
            if (random.nextInt(50) == 0) {
                knownPositions.add(new KnownPosition(event.position(), Logs.number(event) + 1));
            }
        }
        // Whatever a reader selects, the end of its page is a valid position for any other reader.
        Position end = reading.pages().get(0).end();
        List<Integer> whole =
                new ArrayList<>(read(fixture.log().read(fixture.log().tail(), LogSelection.ALL), end)
                        .numbers());
        whole.addAll(read(fixture.log(), end, LogSelection.ALL).numbers());
        assertThat(whole).isEqualTo(selected(LogSelection.ALL, removed, appended.size()));
    }

    private List<Integer> selected(LogSelection selection, int from, int to) {
        return appended.subList(Math.min(from, to), to).stream()
                .filter(event -> selection.sources().test(event.source()) && selection.includes(event.eventTime()))
                .map(AppendedEvent::number)
                .toList();
    }

    private LogSelection randomSelection() {
        int sources = random.nextBoolean() ? -1 : random.nextInt(1 << SOURCES);
        Instant from = random.nextBoolean() ? Instant.MIN : randomTime();
        Instant to = random.nextBoolean() ? Instant.MAX : randomTime();
        if (random.nextInt(4) == 0) {
            return LogSelection.ofSource("s" + random.nextInt(SOURCES), from, to);
        }
        return new LogSelection(source -> (sources >> (source.charAt(1) - '0') & 1) != 0, from, to);
    }

    private Instant randomTime() {
        return appended.isEmpty()
                ? EPOCH
                : appended.get(random.nextInt(appended.size())).eventTime();
    }

    @Property(tries = 15, seed = "8639", shrinking = ShrinkingMode.OFF)
    void aReaderThatRacesWithRetentionGetsAGapForAllItMisses(@ForAll long seed) throws IOException {
        random = new Random(seed);
        try (LogOnDisk concurrent = new LogOnDisk(new LogSettings(1 << 20, Duration.ofDays(7), Duration.ofMillis(5)))) {
            EmbeddedLog log = concurrent.log();
            LogReader reader = log.read(log.head(), LogSelection.ALL);
            int total = 0;
            List<CompletableFuture<Position>> results = new ArrayList<>();
            while (total < 4000) {
                results.add(log.append("a", Logs.entries(total, total += random.nextInt(1, 20), 600)));
            }
            int next = 0;
            boolean gapReported = false;
            while (next < total) {
                LogPage page = reader.next(log.head());
                gapReported |= page.gap().isPresent();
                page.gap().ifPresent(gap -> assertThat(gap.cause()).isEqualTo(LogGap.Cause.RETENTION));
                for (LoggedEvent event : page.events()) {
                    assertThat(Logs.number(event)).isBetween(gapReported ? next + 1 : next, gapReported ? total : next);
                    next = Logs.number(event) + 1;
                    gapReported = false;
                }
                Thread.yield();
            }
            results.forEach(Logs::done);
        }
    }
}
