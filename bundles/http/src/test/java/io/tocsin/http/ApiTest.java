package io.tocsin.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.tocsin.http.api.ErrorFormat;
import io.tocsin.http.api.HttpUser;
import io.tocsin.http.api.Route;
import io.tocsin.query.NodeParts;
import io.tocsin.query.listing.Listing;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ApiTest extends HttpTestBase {
    @Test
    void eventsComeAsJsonLinesAndPageBack() throws Exception {
        publish("edge-1", 1, 9, "one\ntwo");

        HttpResponse<String> newest = get("/api/events?last=3");
        String oldestShown = JSON.readTree(newest.body()).get("position").asText();

        assertThat(newest.headers().firstValue("Content-Type")).contains("application/x-ndjson");
        assertThat(numbers(newest)).containsExactly(7, 8, 9);
        assertThat(numbers(get("/api/events?last=2&before=" + oldestShown))).containsExactly(5, 6);
        assertThat(get("/api/events?source=core-*").body()).isEmpty();
        assertThat(get("/api/events?format=csv&limit=2")
                        .body()
                        .lines()
                        .findFirst()
                        .orElseThrow())
                .contains("source");
    }

    @Test
    void aPlusIsASpaceExceptInATime() throws Exception {
        publish("edge-1", 1, 1, "link down");

        assertThat(numbers(get("/api/events?since=2026-03-01T13:59:00+02:00&match=link+down")))
                .containsExactly(1);
    }

    @ParameterizedTest
    @CsvSource({
        "/api/events?since=yesterdayish, 400, yesterdayish",
        "/api/events?sinse=1h, 400, sinse",
        "/api/events?last=1&last=2, 400, more than once",
        "/api/events?follow=yes, 400, true or false",
        "/api/events?format=table, 400, json or csv",
        "/api/events?match=%ff, 400, UTF-8",
        "/api/events?after=nowhere, 400, nowhere",
        "/api/events?stream=absent, 404, absent",
        "/api/counts?stream=absent, 404, absent",
        "/api/streams?colour=red, 400, colour",
        "/api/nothing, 404, /api/nothing"
    })
    void mistakesAreNamed(String target, int status, String cause) throws Exception {
        assertRefused(get(target), status, cause);
    }

    @Test
    void aUserGetsOnlyWhatTheRulesAllow() throws Exception {
        publish("edge-1", 1, 1, "");
        publish("core-1", 2, 2, "");

        assertThat(numbers(getAs("tenant", "/api/events"))).containsExactly(1);
        assertThat(getAs("tenant", "/api/counts?by=source").body()).isEqualTo("[{\"key\":\"edge-1\",\"count\":1}]\n");
        assertThat(getAs("tenant", "/api/streams").body()).contains("edge-1").doesNotContain("core-1");
        assertRefused(getAs("tenant", "/api/events?stream=device/core-1"), 404, "device/core-1");
        assertRefused(getAs("nobody", "/api/openapi.json"), 403, "access rule");
    }

    @Test
    void onlyAnAdminPublishes() throws Exception {
        String target = "/api/events?source=script";

        assertRefused(post(target, event(1, ""), "Authorization", basic("tenant", PASSWORD)), 403, "admin");
        assertRefused(post("/api/events", event(2, "")), 400, "source");
        assertRefused(post(target, event(3, ""), "Content-Type", "text/plain"), 415, "application/xml");
        assertThat(post(target, "<open>").statusCode()).isEqualTo(400);
        HttpResponse<String> stored = post(target, event(4, "Köln"));

        assertThat(stored.statusCode()).isEqualTo(201);
        JsonNode event = JSON.readTree(get("/api/events").body());
        assertThat(event.get("xml").asText()).contains("<n>4</n><note>Köln");
        assertThat(event.get("position")).isEqualTo(JSON.readTree(stored.body()).get("position"));
    }

    @Test
    void healthAndStatusAnswerWhileTheRegistryIsDown() throws Exception {
        String health = "GET /health HTTP/1.0\r\n\r\n";
        assertThat(readAll(sendRaw(health))).contains(" 200 ").endsWith("{\"ready\":true}\n");

        NodeParts.bind(node, log, null);

        assertThat(readAll(sendRaw(health))).contains(" 503 ").endsWith("{\"ready\":false}\n");
        assertRefused(get("/api/events"), 503, "the registry is not running");
        assertThat(get("/api/status").body()).contains("the registry is not running");
    }

    @Test
    void aListingComesAndGoesWithItsService() throws Exception {
        Listing<?> streams = http.listings.remove(1);
        assertThat(get("/api/streams").statusCode()).isEqualTo(404);
        assertThat(get("/api/openapi.json").body()).doesNotContain("/api/streams");

        http.listings.add(streams);
        assertThat(JSON.readTree(get("/api/streams").body()).findValuesAsText("name"))
                .contains("NETCONF");
        assertThat(get("/api/openapi.json").body()).contains("/api/streams");
    }

    @Test
    void theOpenApiDescriptionAgreesWithWhatTheServerDoes() throws Exception {
        addRoute(Route.post("/api/things/{id}/clear", call -> call.respond(204))
                .withSummary("Clears.")
                .producing(204));
        JsonNode paths = JSON.readTree(get("/api/openapi.json").body()).get("paths");

        assertThat(paths.fieldNames())
                .toIterable()
                .containsExactly(
                        "/api/counts",
                        "/api/devices",
                        "/api/events",
                        "/api/openapi.json",
                        "/api/status",
                        "/api/streams",
                        "/api/subscriptions",
                        "/api/things/{id}/clear",
                        "/health");
        for (Map.Entry<String, JsonNode> path : paths.properties()) {
            String target = path.getKey().replace("{id}", "7");
            Set<String> allowed = new HashSet<>(List.of(call("DELETE", target)
                    .headers()
                    .firstValue("Allow")
                    .orElseThrow()
                    .toLowerCase(Locale.ROOT)
                    .split(", ")));
            allowed.remove("head");
            assertThat(path.getValue().fieldNames()).toIterable().containsExactlyInAnyOrderElementsOf(allowed);
            for (Map.Entry<String, JsonNode> operation : path.getValue().properties()) {
                checkOperation(operation.getKey().toUpperCase(Locale.ROOT), target, operation.getValue());
            }
        }
    }

    @Test
    void anotherBundlesRouteGetsDecodedSegmentsAndItsOwnErrors() throws Exception {
        ErrorFormat plain = (call, error) -> call.respond(error.status(), "text/plain", bytes(error.detail()));
        addRoute(Route.of(
                        "*",
                        "/other/**",
                        call -> call.respond(
                                200, "text/plain", bytes(call.segments().toString())))
                .withErrors(plain));
        addRoute(Route.get(
                "/other/{name}/x", call -> call.respond(200, "text/plain", bytes(call.pathParameter("name")))));

        assertThat(get("/other/a%2Fb/50%25;c").body()).isEqualTo("[other, a/b, 50%;c]");
        assertThat(get("/other/a%2Fb/x").body()).isEqualTo("a/b");
        assertThat(get("/other", "Authorization", basic("admin", "wrong")).body())
                .isEqualTo("the user or the password is wrong");
    }

    @Test
    void aSessionStandsInForAPassword() throws Exception {
        http.sessionResolvers.add(call -> call.header("Cookie").map(cookie -> new HttpUser("tenant", Set.of("edge"))));

        assertThat(readAll(sendRaw("GET /api/streams HTTP/1.0\r\nCookie: a=b\r\n\r\n")))
                .contains("edge-1")
                .doesNotContain("core-1");
        assertThat(readAll(sendRaw("GET /api/streams HTTP/1.0\r\n\r\n"))).contains(" 401 ", "WWW-Authenticate: Basic");
        assertThat(readAll(sendRaw("GET /absent HTTP/1.0\r\n\r\n"))).contains(" 401 ");
    }

    @Test
    void aHandlersFailureIsInTheStatusAndNotInTheResponse() throws Exception {
        addRoute(Route.get("/broken", call -> {
            throw new IllegalStateException("an inner detail");
        }));

        HttpResponse<String> response = get("/broken");

        assertRefused(response, 500, "log:display");
        assertThat(response.body()).doesNotContain("inner detail");
        assertThat(http.problems()).singleElement().asString().contains("/broken", "an inner detail");
    }

    private void checkOperation(String method, String target, JsonNode operation) throws Exception {
        HttpResponse<String> response = call(method, target + (operation.has("requestBody") ? "?source=test" : ""));
        JsonNode success = operation.get("responses").get(String.valueOf(response.statusCode()));
        assertThat(success).as(method + " " + target).isNotNull();
        response.headers()
                .firstValue("Content-Type")
                .ifPresent(type -> assertThat(success.get("content").has(type)).isTrue());
        assertThat(operation.get("summary").asText()).isNotEmpty();
        assertThat(readAll(sendRaw(method + " " + target + " HTTP/1.0\r\n\r\n")).contains(" 401 "))
                .isEqualTo(!operation.get("security").isEmpty());

        List<String> names = new ArrayList<>();
        for (JsonNode parameter : operation.get("parameters")) {
            if (parameter.get("in").asText().equals("query")) {
                names.add(parameter.get("name").asText());
                assertThat(parameter.get("description").asText()).isNotEmpty();
                assertThat(call(method, target + "?" + parameter.get("name").asText() + "=false")
                                .body())
                        .doesNotContain("there is no parameter", "there is no option");
            }
        }
        if (target.startsWith("/api/")) {
            assertRefused(
                    call(method, target + "?unknown=1"), 400, names.isEmpty() ? "none" : String.join(", ", names));
        }
    }

    private HttpResponse<String> call(String method, String target) throws Exception {
        return method.equals("POST")
                ? post(target, event(1, ""))
                : send(request(target).method(method, HttpRequest.BodyPublishers.noBody()));
    }

    private static byte[] bytes(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }
}
