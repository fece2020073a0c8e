package io.tocsin.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.http.config.HttpSettings;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tries the limits, and the guards against other sites and the guessing of passwords. */
class LimitsTest extends HttpTestBase {
    @Test
    void aLongUrlOrHeaderIsRefusedByName() throws Exception {
        assertThat(get("/api/events?match=" + "x".repeat(12_000)).statusCode()).isEqualTo(200);
        assertRefused(get("/api/events?match=" + "x".repeat(17_000)), 414, "header.size");
        assertRefused(get("/api/events", "Cookie", "x".repeat(17_000)), 431, "header.size");
    }

    @Test
    void aLargeBodyIsRefusedBeforeItHasArrived() throws Exception {
        configure(Map.of("body.size", "1KiB"));
        String post = "POST /api/events?source=a HTTP/1.1";
        String xml = "Content-Type: text/xml";

        assertThat(readAll(sendRaw(head(post, xml, "Content-Length: 1025")))).contains(" 413 ", "body.size");
        assertThat(readAll(sendRaw(head(post, xml, "Transfer-Encoding: chunked") + "401\r\n" + "x".repeat(1025))))
                .contains(" 413 ", "body.size");
    }

    @Test
    void aRequestThatStaysUnfinishedIsEnded() throws Exception {
        configure(Map.of("request.timeout", "1h"));
        Socket inHeaders = sendRaw("GET /health HTTP/1.1\r\nHo");
        Socket inBody = sendRaw(head(
                "POST /api/events?source=a HTTP/1.1",
                "Content-Type: text/xml",
                "Content-Length: 9",
                "Expect: 100-continue"));
        assertThat(inBody.getInputStream().read()).isEqualTo('H');
        until(() -> metric("connections") == 2);

        advance(Duration.ofHours(2));

        assertThat(readAll(inHeaders)).doesNotContain(" 200 ");
        assertThat(readAll(inBody)).contains(" 408 ", "request.timeout");
    }

    @Test
    void aConnectionBeyondTheLimitIsToldSo() throws Exception {
        configure(Map.of("connections.max", "1"));
        sendRaw("");
        Socket stream = sendRaw(head("GET /api/events?follow=true HTTP/1.1"));
        until(() -> metric("streams") == 1);

        assertRefused(get("/api/streams"), 503, "connections.max");
        assertThat(http.problems()).singleElement().asString().contains("connections.max");

        stream.close();
        until(() -> get("/api/streams").statusCode() == 200);
    }

    @Test
    void aQueryThatReadsTooMuchIsRefusedOrCut() throws Exception {
        configure(Map.of("query.events.max", "10"));
        publish("edge-1", 1, 20, "x".repeat(20_000));

        assertRefused(get("/api/events?match=absent"), 400, "query.events.max");
        assertRefused(get("/api/counts"), 400, "query.events.max");
        assertThat(readAll(sendRaw(head("GET /api/events HTTP/1.1")))).contains(" 200 ", "query.events.max");
        assertThatThrownBy(() -> get("/api/events")).isInstanceOf(IOException.class);
    }

    @Test
    void oneUsersQueriesDoNotUseUpAnothers() throws Exception {
        configure(Map.of("queries.max", "1"));
        publish("core-1", 1, 1, "x".repeat(12 << 20));
        Socket stalled = sendRaw(head("GET /api/events HTTP/1.1"));
        until(() -> metric("streams") == 1);

        assertRefused(get("/api/counts"), 429, "queries.max");
        assertThat(getAs("tenant", "/api/counts").statusCode()).isEqualTo(200);

        stalled.close();
        until(() -> get("/api/counts").statusCode() == 200);
    }

    @Test
    void wrongPasswordsMakeEvenTheRightOneWait() throws Exception {
        for (int i = 0; i < 5; i++) {
            assertRefused(get("/api/streams", "Authorization", basic("admin", "guess" + i)), 401, "wrong");
        }

        HttpResponse<String> early = get("/api/streams");
        assertRefused(early, 429, "too many wrong passwords");
        assertThat(early.headers().firstValue("Retry-After")).contains("1");
        assertThat(getAs("tenant", "/api/streams").statusCode()).isEqualTo(200);
        advance(Duration.ofSeconds(1));
        assertThat(get("/api/streams").statusCode()).isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource({
        "Origin, https://other.example",
        "Origin, null",
        "Origin, http://127.0.0.1:1",
        "Sec-Fetch-Site, cross-site",
        "Sec-Fetch-Site, same-site"
    })
    void anotherSiteCanNeitherPublishNorRead(String header, String value) throws Exception {
        assertRefused(post("/api/events?source=a", event(1, ""), header, value), 403, "another site");
        assertRefused(get("/api/events", header, value), 403, "another site");
        assertThat(get("/api/events").body()).isEmpty();
    }

    @Test
    void ourOwnPagesAndLinksFromOthersWork() throws Exception {
        String[] link = {"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "navigate", "Sec-Fetch-Dest", "document"};

        assertThat(post("/api/events?source=a", event(1, ""), "Origin", "http://127.0.0.1:" + http.port())
                        .statusCode())
                .isEqualTo(201);
        assertThat(get("/api/events", link).statusCode()).isEqualTo(200);
        assertRefused(post("/api/events?source=a", event(2, ""), link), 403, "another site");
    }

    @Test
    void aNameThatIsNotOursIsRefused() throws Exception {
        String request = "GET /health HTTP/1.1\r\nHost: Tocsin.example:80\r\nConnection: close\r\n\r\n";
        assertThat(readAll(sendRaw(request))).contains(" 421 ", "tocsin.example", "names");

        configure(Map.of("names", "tocsin.example"));
        assertThat(readAll(sendRaw(request))).contains(" 200 ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET /api/events HTTP/1.1", "GET /absent HTTP/1.1", "GET / x y"})
    void noResponseCanBeSniffedFramedOrEmbedded(String requestLine) throws Exception {
        assertThat(readAll(sendRaw(head(requestLine, "Connection: close"))))
                .contains("nosniff", "default-src 'none'", "Cross-Origin-Resource-Policy: same-origin", "json")
                .doesNotContain("Jetty", "<html");
    }

    @Test
    void plaintextBeyondLoopbackMustBeAskedFor() {
        assertThatThrownBy(() -> HttpSettings.read(HttpSettings.KIND.read("", Map.of("host", "0.0.0.0"))))
                .hasMessageContainingAll("tls.certificate", "plaintext = true");
    }

    @Test
    void aPortInUseIsAProblemOfTheFile() throws Exception {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            configure(Map.of("port", String.valueOf(taken.getLocalPort())));

            assertThat(problems.all().get(0)).hasMessageContaining("cannot listen on 127.0.0.1:");
        }
    }
}
