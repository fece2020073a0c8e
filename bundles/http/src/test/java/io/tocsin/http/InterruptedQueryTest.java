package io.tocsin.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.config.ConfigException;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.query.NodeParts;
import io.tocsin.query.status.StatusSnapshot;
import io.tocsin.registry.EventRegistry;
import io.tocsin.store.EmbeddedLog;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tries queries that meet a broken connection, a gap in the log, a limit or a stopped part. */
@Timeout(120)
class InterruptedQueryTest extends HttpTestBase {
    private static final String EVENT_STREAM = "text/event-stream";

    @ParameterizedTest
    @ValueSource(
            strings = {"since=1h", "since=today", "since=1h&until=2026-03-01T12:30:00Z", "since=11:00&until=13:00"})
    void aStartThatHasMovedHidesNothingOnResume(String times) throws Exception {
        publish("edge-1", 1, 1, "");
        String position = log.head().text();
        publish("edge-1", 2, 2, "");
        advance(Duration.ofDays(1));

        assertThat(get("/api/events?follow=false&" + times, "Accept", EVENT_STREAM, "Last-Event-ID", position)
                        .body())
                .contains("<n>2</n>")
                .doesNotContain("<n>1</n>");
    }

    @Test
    void pagingBackAcrossAGapSkipsNoEvent() throws Exception {
        publishAroundAGap();

        List<String> newest = lines("last=1");
        assertThat(newest).singleElement().asString().contains("<n>3</n>");
        List<String> older = lines("last=1&before=" + position(newest.get(0)));
        assertThat(older).hasSize(2);
        assertThat(older.get(0)).contains("<n>1</n>");
        assertThat(older.get(1)).contains("events-missed");
    }

    @Test
    void pagingForwardGetsPastAGap() throws Exception {
        publishAroundAGap();

        List<String> first = lines("limit=2");
        assertThat(first).hasSize(2).last().asString().contains("events-missed");
        assertThat(lines("limit=1&after=" + position(first.get(1))))
                .last()
                .asString()
                .contains("<n>3</n>");
    }

    @Test
    void aRestrictedUserIsNotToldWhatIsWrongWithTheLog() throws Exception {
        publishAroundAGap();
        lines("limit=9");

        assertThat(StatusSnapshot.take(node.unrestrictedView()).problems())
                .anyMatch(text -> text.startsWith("Damaged batches"));
        assertThat(StatusSnapshot.take(node.viewOf("tenant", Set.of("edge"))).problems())
                .contains("The log has a problem; an admin finds the cause with tocsin:status.")
                .noneMatch(text -> text.contains("Damaged"));
    }

    @Test
    void onlyAnAdminIsToldWhichSettingStopsTheStore() throws Exception {
        problems.report(new ConfigException("io.tocsin.store.cfg", "cannot open /srv/events"));
        NodeParts.bind(node, problems);
        NodeParts.bind(node, null, null);

        assertRefused(get("/api/events"), 503, "/srv/events");
        assertRefused(getAs("tenant", "/api/events"), 503, "the store is not running; an admin finds the cause");
    }

    @ParameterizedTest
    @ValueSource(strings = {"admin", "tenant"})
    void aClientThatResumesWhileTheLogOpensIsToldToRetry(String user) throws Exception {
        String position = log.head().text();
        NodeParts.bind(node, null, null);

        assertThat(readAll(sendRaw(resume("", position).replace(basic("admin", PASSWORD), basic(user, PASSWORD)))))
                .contains(" 200 ", EVENT_STREAM, "retry: 2000\n", ": cut: the store is not running");
        assertRefused(get("/api/events", "Accept", EVENT_STREAM), 503, "not running");
    }

    @Test
    void aFilteredStreamCatchesUpInStepsOfTheScanLimit() throws Exception {
        configure(Map.of("query.events.max", "10"));
        String position = log.head().text();
        publish("edge-1", 1, 20, "");
        publish("edge-1", 21, 21, "wanted");

        for (int attempt = 0; attempt < 2; attempt++) {
            String cut = readAll(sendRaw(resume("?match=wanted", position)));
            assertThat(cut).contains("query.events.max");
            position = cut.lines()
                    .filter(line -> line.startsWith("id: "))
                    .findFirst()
                    .orElseThrow()
                    .substring(4);
        }
        try (BufferedReader stream = openStream("/api/events?match=wanted", "Last-Event-ID", position)) {
            assertThat(number(nextField(stream, "data"))).isEqualTo(21);
        }
    }

    @Test
    void aStreamCountsAsAQueryOnlyWhileItReplays() throws Exception {
        configure(Map.of("queries.max", "1"));
        publish("edge-1", 1, 1, "x".repeat(12 << 20));
        publish("edge-1", 2, 2, "");
        Socket stalled = sendRaw(head("GET /api/events?follow=true&since=1h HTTP/1.1"));
        until(() -> metric("streams") == 1);

        assertRefused(get("/api/counts"), 429, "queries.max");
        assertThat(readAll(sendRaw(resume("", log.head().text())))).contains(" 200 ", "retry: ", "queries.max");
        stalled.close();
        until(() -> metric("streams") == 0 && get("/api/counts").statusCode() == 200);

        try (BufferedReader stream = openStream("/api/events?last=1", "Authorization", basic("tenant", PASSWORD))) {
            assertThat(number(nextField(stream, "data"))).isEqualTo(2);
            until(() -> getAs("tenant", "/api/counts").statusCode() == 200);
        }
    }

    private static String resume(String query, String position) {
        return head("GET /api/events" + query + " HTTP/1.1", "Accept: " + EVENT_STREAM, "Last-Event-ID: " + position);
    }

    private List<String> lines(String query) throws Exception {
        return get("/api/events?" + query).body().lines().toList();
    }

    private static String position(String event) throws IOException {
        return JSON.readTree(event).get("position").asText();
    }

    /** Stores the events 1 to 3, and damages the second on disk. */
    private void publishAroundAGap() throws IOException {
        publish("edge-1", 1, 1, "");
        publish("edge-1", 2, 2, "QZJXKVW");
        publish("edge-1", 3, 3, "");
        registry.close();
        log.close();
        damage("QZJXKVW");
        log = EmbeddedLog.open(folder.resolve("log"), node.clock());
        registry = new EventRegistry(log, new DefaultFilterEngine(), node.clock());
        registry.rules().put("edge", List.of("edge-*"), Optional.empty());
        NodeParts.bind(node, log, registry);
    }

    private void damage(String text) throws IOException {
        try (Stream<Path> files = Files.walk(folder.resolve("log"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                int offset = Files.readString(file, StandardCharsets.ISO_8859_1).indexOf(text);
                if (offset >= 0) {
                    try (RandomAccessFile segment = new RandomAccessFile(file.toFile(), "rw")) {
                        segment.seek(offset);
                        segment.write('-');
                    }
                    return;
                }
            }
        }
        throw new AssertionError("no file of the log holds the event");
    }
}
