package io.tocsin.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.api.SubscriptionRequest;
import io.tocsin.http.api.EventEncoder;
import io.tocsin.http.api.Route;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.SocketException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class EventStreamTest extends HttpTestBase {
    private static final String LAST_CHUNK = "\r\n0\r\n\r\n";

    @Test
    void aStreamResumesWithNothingLostOrRepeated() throws Exception {
        publish("edge-1", 1, 3, "a\n\ndata: b");
        String position;
        try (BufferedReader stream = openStream("/api/events?last=2")) {
            position = nextField(stream, "id");
            assertThat(number(nextField(stream, "data"))).isEqualTo(2);
        }
        publish("edge-1", 4, 4, "");

        try (BufferedReader stream = openStream("/api/events?last=2", "Last-Event-ID", position)) {
            publish("edge-1", 5, 5, "");
            for (int n = 3; n <= 5; n++) {
                assertThat(number(nextField(stream, "data"))).isEqualTo(n);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "?last=1&source=edge-1", "?since=1m&source=edge-1"})
    void aStreamThatBrokeBeforeItsFirstEventResumesToo(String query) throws Exception {
        publish("core-1", 1, 1, "");
        String position;
        try (BufferedReader stream = openStream("/api/events" + query)) {
            position = nextField(stream, "id");
        }
        publish("edge-1", 2, 3, "");
        advance(Duration.ofHours(1));

        try (BufferedReader stream = openStream("/api/events" + query, "Last-Event-ID", position)) {
            assertThat(number(nextField(stream, "data"))).isEqualTo(2);
        }
    }

    @Test
    void aStreamThatHasEndedIsNotResumed() throws Exception {
        publish("edge-1", 1, 1, "");

        assertThat(get("/api/events?follow=false", "Accept", "text/event-stream")
                        .body())
                .endsWith("}\n\nid: end\n\n");
        assertThat(get("/api/events", "Accept", "text/event-stream", "Last-Event-ID", "end")
                        .statusCode())
                .isEqualTo(204);
    }

    @Test
    void lineBreaksInAnEventCannotForgeAMessage() throws Exception {
        EventEncoder breaks = (event, out) -> {
            out.write("a\r".getBytes(StandardCharsets.UTF_8));
            out.write("\n\nid: b\rc".getBytes(StandardCharsets.UTF_8));
        };
        SubscriptionRequest all =
                SubscriptionRequest.of("NETCONF").since(Instant.MIN).replayOnly();
        addRoute(Route.get("/stream", call -> call.streamEvents(all, breaks)));
        publish("edge-1", 1, 1, "");

        assertThat(get("/stream").body()).isEqualTo("data: a\ndata: \ndata: id: b\ndata: c\n\n");
    }

    @Test
    void aClientThatDoesNotReadFallsBehindOnDiskAndMissesNothing() throws Exception {
        Socket stalled = sendRaw(head("GET /api/events?follow=true&limit=1500 HTTP/1.0"));
        until(() -> metric("streams") == 1);
        for (int first = 1; first < 1500; first += 100) {
            publish("edge-1", first, first + 99, "x".repeat(10_000));
        }
        until(() -> metric("buffered_bytes") > 0);

        assertThat(numbers(get("/api/events?last=1"))).containsExactly(1500);
        assertThat(subscriptions().get(0).progress().sent()).isLessThan(1500);
        assertThat(metric("buffered_bytes")).isLessThan(256 << 10);
        assertThat(readAll(stalled).lines().filter(line -> line.startsWith("{")).map(HttpTestBase::number))
                .isEqualTo(IntStream.rangeClosed(1, 1500).boxed().toList());
        until(() -> metric("buffered_bytes") == 0);
    }

    @Test
    void clientsShareOneCopyOfALargeEvent() throws Exception {
        int size = 12 << 20;
        List<Socket> clients = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            clients.add(sendRaw(head("GET /api/events?follow=true&limit=2 HTTP/1.0")));
        }
        until(() -> metric("streams") == 4);
        publish("edge-1", 1, 1, "x".repeat(size));
        publish("edge-1", 2, 2, "");
        until(() -> subscriptions().stream().allMatch(each -> each.progress().sent() > 0));

        assertThat(metric("large_message_bytes")).isBetween((long) size, 3L * size);
        for (Socket client : clients) {
            List<String> events =
                    readAll(client).lines().filter(line -> line.startsWith("{")).toList();
            assertThat(events.stream().map(HttpTestBase::number)).containsExactly(1, 2);
            assertThat(JSON.readTree(events.get(0)).get("xml").asText().length())
                    .isGreaterThan(size);
        }
        until(() -> metric("large_message_bytes") == 0);
    }

    @Test
    void aClientThatLeavesAQuietStreamIsNoticed() throws Exception {
        Socket client = sendRaw(head("GET /api/events?follow=true HTTP/1.1"));
        BufferedReader reader =
                new BufferedReader(new InputStreamReader(client.getInputStream(), StandardCharsets.UTF_8));
        assertThat(reader.readLine()).contains(" 200 ");
        assertThat(subscriptions()).hasSize(1);

        client.close();

        until(() -> subscriptions().isEmpty() && metric("connections") == 0);
    }

    @Test
    void aQuietStreamOutlastsTheTimeoutAndGetsHeartbeats() throws Exception {
        configure(Map.of("request.timeout", "1s"));
        try (BufferedReader stream = openStream("/api/events")) {
            assertThat(readAll(sendRaw(""))).isEmpty();
            advance(Duration.ofMinutes(1));
            assertThat(nextField(stream, "")).isEmpty();

            publish("edge-1", 1, 1, "");
            assertThat(number(nextField(stream, "data"))).isEqualTo(1);
        }
    }

    @Test
    void aWholeResponseLeavesTheConnectionUsable() throws Exception {
        publish("edge-1", 1, 1, "");

        String responses = readAll(sendRaw(head("GET /api/events HTTP/1.1")
                + head("HEAD /api/events?follow=true HTTP/1.1")
                + head("GET /api/events HTTP/1.1", "Connection: close")));

        assertThat(responses.split("HTTP/1.1 200 OK", -1)).hasSize(4);
        assertThat(responses.split("<n>1</n>", -1)).hasSize(3);
        assertThat(responses).endsWith("}\n" + LAST_CHUNK);
        until(() -> subscriptions().isEmpty());
    }

    @Test
    void aResponseThatFailsMidwayDoesNotLookComplete() throws Exception {
        Socket chunked = sendRaw(head("GET /api/events?follow=true HTTP/1.1", "Connection: close"));
        Socket old = sendRaw(head("GET /api/events?follow=true HTTP/1.0"));
        assertThat(chunked.getInputStream().read()).isEqualTo('H');
        assertThat(old.getInputStream().read()).isEqualTo('H');

        subscriptions().forEach(each -> registry.unrestricted().kill(each.id()));

        assertThat(readAll(chunked)).contains("chunked", "{\"status\":503,").doesNotContain(LAST_CHUNK);
        assertThatThrownBy(() -> readAll(old)).isInstanceOf(SocketException.class);
    }

    @Test
    void stoppingTheServerCutsItsStreamsAndLeavesNoThread() throws Exception {
        try (BufferedReader stream = openStream("/api/events")) {
            http.deactivate();

            assertThatThrownBy(() -> nextField(stream, "data")).isInstanceOf(IOException.class);
        }
        until(() -> subscriptions().isEmpty());
        until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(each -> each.getName().startsWith("tocsin-http")));
    }
}
