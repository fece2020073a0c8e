package io.tocsin.store.contract;

import static io.tocsin.store.contract.Logs.EPOCH;
import static io.tocsin.store.contract.Logs.done;
import static io.tocsin.store.contract.Logs.entries;
import static io.tocsin.store.contract.Logs.entry;
import static io.tocsin.store.contract.Logs.range;
import static io.tocsin.store.contract.Logs.read;
import static io.tocsin.store.contract.Logs.readAll;
import static io.tocsin.store.contract.Logs.source;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogGap;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.store.contract.Logs.Claim;
import io.tocsin.store.contract.Logs.Reading;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.xml.namespace.QName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The behaviour that every {@link EventLog} must have. A subclass gives each test a log that is empty at first. */
public abstract class EventLogContract {
    private static final Duration TIMEOUT = Duration.ofSeconds(Logs.TIMEOUT_SECONDS);

    protected EventLog log;

    /** Opens this test's log, again after each {@link #close}. */
    protected abstract EventLog open() throws Exception;

    protected abstract void close();

    /** Lets retention remove every event that is stored now. */
    protected abstract void expireAll() throws Exception;

    @BeforeEach
    void openLog() throws Exception {
        log = open();
    }

    @AfterEach
    void closeLog() {
        close();
    }

    protected final void restart() throws Exception {
        close();
        log = open();
    }

    @Test
    void aNewLogIsEmptyAndRefusesWhatIsNoPosition() {
        assertThat(readAll(log).events()).isEmpty();
        assertThat(readAll(log).gaps()).isEmpty();
        assertThat(log.status().events()).isZero();
        assertThat(log.status().aged()).isEmpty();
        for (String text : List.of("yesterday", "-", "1-", "-1-1", "1--1", "7", "99999999999999999999-1", "1,x")) {
            assertThatThrownBy(() -> log.read(new Position(text), LogSelection.ALL))
                    .isInstanceOfSatisfying(
                            RefusedException.class,
                            e -> assertThat(e.reason()).isEqualTo(RefusedException.Reason.INVALID_POSITION))
                    .hasMessageContaining(text);
        }
    }

    @Test
    void everyFieldComesBackBeforeAndAfterARestart() throws Exception {
        byte[] xml = "<notification>größer 東京 🔔</notification>".getBytes(StandardCharsets.UTF_8);
        List<LogEntry> sent = List.of(
                new LogEntry(xml, new QName("urn:ü", "größe"), Instant.MIN, EPOCH.plusNanos(1), "strøm", true),
                new LogEntry(xml, new QName("", "bare"), Instant.MAX, EPOCH, "", false),
                new LogEntry(xml, new QName("urn:ü", "größe"), Instant.ofEpochSecond(-1, 7), EPOCH, "strøm", false),
                entry(1, EPOCH, 3 << 20));
        done(log.append("Zürich/1", sent));
        Instant created = log.status().created();
        for (int round = 0; round < 2; round++) {
            List<LoggedEvent> events = readAll(log).events();
            assertThat(events).extracting(LoggedEvent::source).containsOnly("Zürich/1");
            assertThat(events).hasSameSizeAs(sent);
            for (int n = 0; n < sent.size(); n++) {
                assertThat(events.get(n).entry().xml()).isEqualTo(sent.get(n).xml());
                assertThat(events.get(n).entry())
                        .usingRecursiveComparison()
                        .ignoringFields("xml")
                        .isEqualTo(sent.get(n));
            }
            assertThat(log.status().created()).isEqualTo(created);
            restart();
        }
    }

    @Test
    void eachSourceKeepsItsOrderAmongConcurrentWriters() {
        List<CompletableFuture<Position>> results = new CopyOnWriteArrayList<>();
        range(0, 8).parallelStream().forEach(writer -> {
            for (int n = 0; n < 500; n += 5) {
                results.add(log.append("s" + writer, entries(n, n + 5)));
            }
        });
        results.forEach(Logs::done);
        Reading all = readAll(log);
        range(0, 8).forEach(writer -> assertThat(all.numbers("s" + writer)).isEqualTo(range(0, 500)));
        assertThat(read(log, log.tail(), source("s3")).numbers()).isEqualTo(range(0, 500));
        assertThat(log.status().appended()).isEqualTo(4000);
    }

    @Test
    void readingGoesOnAfterAnyEventEvenAcrossARestart() throws Exception {
        for (int n = 0; n < 20; n += 4) {
            done(log.append("s" + n % 3, entries(n, n + 4)));
        }
        List<LoggedEvent> events = readAll(log).events();
        restart();
        for (int n = 0; n < events.size(); n++) {
            Reading rest = read(log, new Position(events.get(n).position().text()), LogSelection.ALL);
            assertThat(rest.numbers())
                    .containsExactlyInAnyOrderElementsOf(events.subList(n + 1, events.size()).stream()
                            .map(Logs::number)
                            .toList());
            assertThat(rest.gaps()).isEmpty();
        }
    }

    @Test
    void aReaderStopsWhereItIsToldAndGoesOnFromThere() throws IOException {
        done(log.append("a", entries(0, 3)));
        Position first = log.head();
        Position appended = done(log.append("b", entries(3, 6)));
        done(log.append("b", entries(6, 9)));
        LogReader reader = log.read(log.tail(), LogSelection.ALL);

        assertThat(read(reader, first).numbers()).isEqualTo(range(0, 3));
        assertThat(read(reader, log.head()).numbers()).isEqualTo(range(3, 9));
        LogPage past = reader.next(first);
        assertThat(past.events()).isEmpty();
        assertThat(past.done()).isTrue();
        assertThat(read(log, past.end(), LogSelection.ALL).events()).isEmpty();
        assertThat(read(log, appended, LogSelection.ALL).numbers()).isEqualTo(range(6, 9));
    }

    @Test
    void pagesAreBoundedAndEachEndServesAsALimit() throws Exception {
        done(log.append("a", entries(0, 600, 2000)));
        done(log.append("b", entries(600, 1200, 2000)));
        for (int round = 0; round < 2; round++) {
            Reading all = readAll(log);
            assertThat(all.numbers()).containsExactlyInAnyOrderElementsOf(range(0, 1200));
            LogReader follower = log.read(log.tail(), LogSelection.ALL);
            for (LogPage page : all.pages()) {
                assertThat(page.events()).hasSizeLessThan(200);
                assertThat(read(follower, page.end()).numbers())
                        .containsExactlyInAnyOrderElementsOf(new Reading(List.of(page)).numbers());
            }
            restart();
        }
    }

    @Test
    void selectionByEventTimeIsInclusiveAndPassesLateAndEarlyClocks() throws Exception {
        List<Instant> times = List.of(
                EPOCH.plusSeconds(10),
                Instant.parse("2099-01-01T00:00:00Z"),
                EPOCH.plusSeconds(20),
                Instant.EPOCH,
                EPOCH.plusSeconds(10).minusNanos(1),
                EPOCH.plusSeconds(20).plusNanos(1),
                EPOCH.plusSeconds(15));
        times.forEach(time -> done(log.append("a", List.of(entry(times.indexOf(time), time, 0)))));
        LogSelection window = new LogSelection(source -> true, EPOCH.plusSeconds(10), EPOCH.plusSeconds(20));
        assertThat(read(log, log.tail(), window).numbers()).containsExactly(0, 2, 6);
        restart();
        assertThat(read(log, log.tail(), window).numbers()).containsExactly(0, 2, 6);
        assertThat(read(log, log.tail(), new LogSelection(source -> true, Instant.EPOCH, Instant.EPOCH))
                        .numbers())
                .containsExactly(3);
    }

    @Test
    void listenersHearOfEachMoveOfTheHeadUntilTheyAreClosed() {
        List<Position> notifiedHeads = new CopyOnWriteArrayList<>();
        log.onAppend(() -> {
            throw new IllegalStateException("this listener harms no other");
        });
        Registration listener = log.onAppend(() -> notifiedHeads.add(log.head()));
        Position start = log.head();
        done(log.append("a", entries(0, 1)));
        await().atMost(TIMEOUT).until(() -> notifiedHeads.contains(log.head()));
        listener.close();
        done(log.append("a", entries(1, 2)));
        assertThat(read(log.read(start, LogSelection.ALL), notifiedHeads.get(notifiedHeads.size() - 1))
                        .numbers())
                .containsExactly(0);
    }

    @Test
    void aSecondClaimantWaitsAndThenFindsAllThatTheFirstAppended() {
        Claim first = new Claim(log, "edge");
        SourceWriter old = first.awaitGrant();
        Claim second = new Claim(log, "edge");
        second.awaitDenial();
        assertThat(old.checkpoint("NETCONF")).isEmpty();
        List<CompletableFuture<Position>> results = new ArrayList<>();
        for (int n = 0; n < 200; n++) {
            results.add(old.append(entries(n, n + 1), Map.of("NETCONF", "after " + n)));
        }
        assertThat(second.grants).isEmpty();
        first.close();

        SourceWriter successor = second.awaitGrant();
        assertThat(successor.checkpoint("NETCONF")).contains("after 199");
        assertThat(readAll(log).numbers()).isEqualTo(range(0, 200));
        results.forEach(Logs::done);
        assertThatThrownBy(() -> done(old.append(entries(7, 8), Map.of()))).hasCauseInstanceOf(RefusedException.class);
        done(successor.append(entries(200, 201), Map.of()));
        assertThat(readAll(log).numbers()).isEqualTo(range(0, 201));
    }

    @Test
    void checkpointsOutliveRetentionAndRestartsAndAReaderLearnsWhatItMissed() throws Exception {
        Position start = log.head();
        SourceWriter writer = new Claim(log, "edge").awaitGrant();
        done(writer.append(entries(0, 5), Map.of("NETCONF", "one", "syslog", "kept")));
        done(writer.append(List.of(), Map.of("NETCONF", "twø")));
        assertThat(writer.checkpoint("NETCONF")).contains("twø");
        Position caughtUp = log.head();
        expireAll();
        restart();

        SourceWriter later = new Claim(log, "edge").awaitGrant();
        assertThat(later.checkpoint("NETCONF")).contains("twø");
        assertThat(later.checkpoint("syslog")).contains("kept");
        assertThat(new Claim(log, "other").awaitGrant().checkpoint("NETCONF")).isEmpty();
        done(later.append(entries(5, 7), Map.of()));
        assertThat(log.status().aged()).isPresent();
        Reading overtaken = read(log, start, LogSelection.ALL);
        assertThat(overtaken.numbers()).isEqualTo(range(5, 7));
        assertThat(overtaken.causes()).containsExactly(LogGap.Cause.RETENTION);
        assertThat(overtaken.gaps().get(0).from())
                .isBeforeOrEqualTo(overtaken.gaps().get(0).to());
        for (Position complete : List.of(caughtUp, log.tail())) {
            assertThat(read(log, complete, LogSelection.ALL).numbers()).isEqualTo(range(5, 7));
            assertThat(read(log, complete, LogSelection.ALL).gaps()).isEmpty();
        }
    }

    @Test
    void stateTakesAnyTextAndOutlivesARestart() throws Exception {
        List<String> keys = List.of("a", "A", "../../up", "", "東京 =\n:#\\u", "x".repeat(1000));
        for (String key : keys) {
            log.state().put("t", key, "old");
            log.state().put("t", key, " value of " + key);
        }
        log.state().put("t/other", "a", "");
        log.state().remove("t", "A");
        log.state().remove("never", "there");
        assertThat(log.state().get("t", "a")).contains(" value of a");
        restart();

        assertThat(log.state().get("t", "A")).isEmpty();
        assertThat(log.state().get("t/other", "a")).contains("");
        assertThat(log.state().all("none")).isEmpty();
        assertThat(log.state().all("t"))
                .hasSize(keys.size() - 1)
                .allSatisfy((key, value) -> assertThat(value).isEqualTo(" value of " + key));
    }

    @Test
    void closingWritesWhatWaitsDeniesClaimsAndRefusesMore() throws Exception {
        Claim claim = new Claim(log, "edge");
        SourceWriter writer = claim.awaitGrant();
        claim.denials.clear();
        CompletableFuture<Position> waiting = writer.append(entries(0, 50), Map.of("NETCONF", "50"));
        EventLog closed = log;
        restart();

        done(waiting);
        claim.awaitDenial();
        assertThat(closed.append("a", entries(0, 1))).isCompletedExceptionally();
        assertThat(writer.append(entries(0, 1), Map.of())).isCompletedExceptionally();
        assertThat(readAll(log).numbers()).isEqualTo(range(0, 50));
    }

    @Test
    void rewindingCutsTheLogIntoRangesThatHoldEachEventOnceWithTheNewestFirst() throws Exception {
        appendInTurns(0, 20);
        restart();
        appendInTurns(20, 40);
        Position floor = log.tail();
        List<Integer> all = new ArrayList<>();
        List<Integer> sizes = new ArrayList<>();
        for (Position end = log.head(); !end.equals(floor); ) {
            Position start = log.rewind(end, floor, 6);
            Reading reading = read(log.read(start, LogSelection.ALL), end);
            assertThat(reading.gaps()).isEmpty();
            all.addAll(0, reading.numbers());
            sizes.add(reading.numbers().size());
            assertThat(sizes).hasSizeLessThan(40);
            end = start;
        }
        assertThat(all).isEqualTo(readAll(log).numbers()).hasSize(40);
        assertThat(sizes).allMatch(size -> size < 30);
    }

    @Test
    void rewindingStopsAtItsFloorAndLeavesAGapBehindRetentionToBeReported() throws Exception {
        Position beginning = log.head();
        assertThat(log.rewind(beginning, beginning, 5)).isEqualTo(beginning);
        Position floor = done(log.append("a", entries(0, 10)));
        done(log.append("a", entries(10, 13)));
        assertThat(log.rewind(log.head(), floor, 8)).isEqualTo(floor);
        assertThat(log.rewind(floor, log.head(), 8)).isEqualTo(log.head());
        expireAll();
        done(log.append("a", entries(13, 15)));
        assertThat(log.rewind(log.head(), beginning, 8)).isEqualTo(beginning);
        assertThatThrownBy(() -> log.rewind(new Position("nowhere"), beginning, 1))
                .isInstanceOf(RefusedException.class);
    }

    @Test
    void thePositionBeforeAnEventLeavesOutExactlyThatEvent() throws Exception {
        List<CompletableFuture<Position>> atOnce = new ArrayList<>();
        for (int n = 0; n < 4; n++) {
            atOnce.add(log.append("source-" + n, entries(2 * n, 2 * n + 2)));
        }
        atOnce.forEach(Logs::done);
        Reading all = readAll(log);
        assertThat(all.events()).hasSize(8);
        for (int n = 0; n < 8; n++) {
            Position before = log.beforeEvent(all.events().get(n).position());
            assertThat(read(log.read(log.tail(), LogSelection.ALL), before).numbers())
                    .isEqualTo(all.numbers().subList(0, n));
        }
    }

    /** Appends single events of three sources, each after the one before has been written. */
    private void appendInTurns(int from, int to) {
        range(from, to).forEach(n -> done(log.append("source-" + n % 3, entries(n, n + 1))));
    }
}
