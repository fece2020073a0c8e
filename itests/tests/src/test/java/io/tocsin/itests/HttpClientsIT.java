package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.tocsin.harness.Browser;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.SharedKaraf;
import io.tocsin.harness.Wait;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The HTTP server with real clients: curl, Python's requests and Chromium. */
@Tag("interop")
class HttpClientsIT {
    private final Karaf karaf = SharedKaraf.get();

    @TempDir
    Path folder;

    @Test
    void curlPublishesAndReadsOverTlsWhileTheCertificateIsRenewed() throws Exception {
        makeCertificate("ec", "-pkeyopt", "ec_paramgen_curve:P-256");
        Map<String, Path> tls = Map.of("tls.certificate", folder.resolve("cert"), "tls.key", folder.resolve("key"));
        try (HttpEndpoint http = HttpEndpoint.start(karaf, tls)) {
            String events = http.url("/api/events?source=curl").replace("http:", "https:");
            assertThat(curl(events, "-H", "Content-Type: application/xml", "-d", HttpEndpoint.event("by curl")))
                    .contains("position");
            assertThat(curl(events + "&last=1&limit=1", "-H", "Accept: text/event-stream"))
                    .matches("id: .+\ndata: \\{.*by curl.*}\n\nid: end\n\n");
            assertThat(Programs.succeed(new ProcessBuilder(
                                    "sh",
                                    "-c",
                                    "curl -sN -m 2 --cacert cert -u $0 \"$1\"; echo $?",
                                    HttpEndpoint.LOGIN,
                                    events + "&follow=true")
                            .directory(folder.toFile())))
                    .isEqualTo("28\n");
            Wait.that("the server notices that curl has left")
                    .untilAsserted(() ->
                            assertThat(karaf.shell("tocsin:subscriptions")).doesNotContain("http 127"));

            makeCertificate("rsa:2048");

            Wait.that("the new certificate is in use")
                    .untilAsserted(() -> assertThat(curl(events)).contains("by curl"));
        }
    }

    @Test
    void requestsSeesEachEventOfAQuietStreamAtOnceAndACutAsAnError() throws Exception {
        // Each event is published only after the last has been seen, so one that is held back stops the script.
        String script = """
                import json, sys, requests
                url, login = sys.argv[1], tuple(sys.argv[2].split(":"))
                def publish(note):
                    requests.post(url, f"<e xmlns='urn:example'>{note}</e>".encode(), auth=login,
                                  headers={"Content-Type": "application/xml"}).raise_for_status()
                for accept in "text/event-stream", "*/*":
                    with requests.get(url + "&follow=true", auth=login, headers={"Accept": accept},
                                      stream=True, timeout=25) as response:
                        lines = (line for line in map(bytes.decode, response.iter_lines()) if "{" in line)
                        for note in "one", "Köln", "three":
                            publish(note)
                            line = next(lines)
                            assert note in json.loads(line[line.index("{"):])["xml"], line
                try:
                    requests.get(url, auth=login)
                except requests.exceptions.ChunkedEncodingError:
                    print("cut")
                """;
        try (HttpEndpoint http = HttpEndpoint.start(karaf, Map.of("query.events.max", 5))) {
            Path file = Files.writeString(folder.resolve("client.py"), script);
            assertThat(Programs.succeed(new ProcessBuilder(
                            "/usr/bin/python3",
                            file.toString(),
                            http.url("/api/events?source=requests"),
                            HttpEndpoint.LOGIN)))
                    .isEqualTo("cut\n");
        }
    }

    @Test
    void anEventSourceResumesByItselfAndAnotherSiteCannotUseItsLogin() throws Exception {
        try (HttpEndpoint http = HttpEndpoint.start(karaf, Map.of());
                Browser browser = new Browser()) {
            browser.driver().get(http.url("/api/streams").replace("//", "//" + HttpEndpoint.LOGIN + "@"));
            browser.driver().get(http.url("/api/streams"));
            browser.run("""
                    window.notes = [];
                    window.live = new EventSource('/api/events?source=browser');
                    live.onmessage = message => notes.push(/<note>(.*)<.note>/s.exec(JSON.parse(message.data).xml)[1]);
                    return new Promise(opened => live.onopen = () => opened());
                    """);
            http.publish("browser", "one\n\ndata: two");
            Wait.that("the first event arrives")
                    .until(() -> browser.run("return notes.length").equals("1"));

            karaf.records("tocsin:subscriptions").stream()
                    .filter(subscription ->
                            subscription.get("receiver").asText().startsWith("http "))
                    .forEach(subscription -> karaf.shell("tocsin:kill subscription " + subscription.get("id")));
            http.publish("browser", "Köln");
            browser.run("window.bounded = new EventSource('/api/events?source=browser&follow=false')");

            Wait.that("it resumes")
                    .until(() -> !browser.run("return notes.length").equals("1"));
            assertThat(browser.run("return notes.join('|')")).isEqualTo("one\n\ndata: two|Köln");
            Wait.that("the bounded stream stays closed")
                    .until(() -> browser.run("return bounded.readyState == EventSource.CLOSED")
                            .equals("true"));

            assertThat(readFromAnotherSite(browser, http)).isEqualTo("blocked,blocked,blocked");
            assertThat(http.get("/api/events?source=forged").body()).isEmpty();
        }
    }

    /** Opens a page on another port of loopback, which tries to publish and to read with the user's login. */
    private static String readFromAnotherSite(Browser browser, HttpEndpoint http) throws IOException {
        HttpServer site = HttpServer.create(new InetSocketAddress(Karaf.HOST, 0), 0);
        site.createContext("/", exchange -> {
            exchange.getResponseHeaders().set("Content-Type", "text/html");
            exchange.sendResponseHeaders(200, 0);
            exchange.close();
        });
        site.start();
        try {
            browser.driver()
                    .get("http://" + Karaf.HOST + ":" + site.getAddress().getPort());
            return browser.run("""
                    const [url, body] = arguments, post = {method: 'POST', body, headers: {'Content-Type': 'text/xml'}};
                    return Promise.all([post, {...post, mode: 'no-cors'}, {mode: 'no-cors'}].map(request =>
                            fetch(url, {...request, credentials: 'include'}).then(() => 'answered', () => 'blocked')))
                        .then(results => results.join());
                    """, http.url("/api/events?source=forged"), HttpEndpoint.event("forged"));
        } finally {
            site.stop(0);
        }
    }

    private void makeCertificate(String... keyKind) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                "openssl req -x509 -nodes -subj /CN=tocsin -addext subjectAltName=IP:127.0.0.1 -keyout key -out cert -newkey"
                        .split(" ")));
        command.addAll(List.of(keyKind));
        Programs.succeed(new ProcessBuilder(command).directory(folder.toFile()));
    }

    private String curl(String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of("curl", "-sSf", "--cacert", "cert", "-u", HttpEndpoint.LOGIN));
        command.addAll(List.of(arguments));
        return Programs.succeed(new ProcessBuilder(command).directory(folder.toFile()));
    }
}
