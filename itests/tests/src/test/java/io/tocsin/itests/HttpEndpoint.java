package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Ports;
import io.tocsin.harness.Wait;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;

/** The HTTP server of a Karaf, turned on for one test. */
record HttpEndpoint(Karaf karaf, int port) implements AutoCloseable {
    static final String PID = "io.tocsin.http";
    static final String LOGIN = Karaf.ADMIN + ":" + Karaf.PASSWORD;
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    static HttpEndpoint start(Karaf karaf, Map<String, ?> settings) {
        HttpEndpoint endpoint = new HttpEndpoint(karaf, Ports.free());
        Map<String, Object> all = new HashMap<>(settings);
        all.put("port", endpoint.port);
        karaf.configure(PID, all);
        Wait.that("the HTTP server listens").until(() -> Ports.listening(endpoint.port));
        return endpoint;
    }

    String url(String target) {
        return "http://" + Karaf.HOST + ":" + port + target;
    }

    HttpResponse<String> get(String target) throws IOException, InterruptedException {
        return send(HttpRequest.newBuilder(URI.create(url(target))));
    }

    HttpResponse<String> post(String target) throws IOException, InterruptedException {
        return send(HttpRequest.newBuilder(URI.create(url(target))).POST(HttpRequest.BodyPublishers.noBody()));
    }

    /** Publishes an event whose leaf {@code note} has this text. */
    void publish(String source, String note) throws IOException, InterruptedException {
        HttpResponse<String> response = send(HttpRequest.newBuilder(URI.create(url("/api/events?source=" + source)))
                .header("Content-Type", "application/xml")
                .POST(HttpRequest.BodyPublishers.ofString(event(note))));
        assertThat(response.statusCode()).as(response.body()).isEqualTo(201);
    }

    static String event(String note) {
        return "<event xmlns='urn:example'><note>" + note + "</note></event>";
    }

    @Override
    public void close() {
        karaf.unconfigure(PID);
        Wait.that("the HTTP server stops").until(() -> !Ports.listening(port));
    }

    private static HttpResponse<String> send(HttpRequest.Builder request) throws IOException, InterruptedException {
        String login = Base64.getEncoder().encodeToString(LOGIN.getBytes(StandardCharsets.UTF_8));
        return CLIENT.send(
                request.header("Authorization", "Basic " + login).build(), HttpResponse.BodyHandlers.ofString());
    }
}
