package io.tocsin.restconf;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.w3c.dom.Element;

/** One user's HTTP client. */
final class RestconfTestClient {
    static final String JSON = "application/yang-data+json";
    static final String XML = "application/yang-data+xml";
    static final String SN = "ietf-subscribed-notifications:";

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    record Response(int status, HttpHeaders headers, String body) {
        String header(String name) {
            return headers.firstValue(name).orElse("");
        }

        JsonValue json() {
            assertThat(status).as(body).isEqualTo(200);
            return JsonValue.of(body);
        }

        Element xml() throws XmlException {
            return Xml.parse(body);
        }

        JsonValue error() {
            assertThat(header("Content-Type")).as(body).startsWith(JSON);
            return JsonValue.of(body).at("ietf-restconf:errors", "error", 0);
        }

        void assertError(int expectedStatus, String tag, String named) {
            assertThat(status).as(body).isEqualTo(expectedStatus);
            assertThat(error().text("error-tag")).isEqualTo(tag);
            assertThat(error().text("error-message")).contains(named);
        }
    }

    /** An open stream of Server-Sent Events. */
    record EventStream(BufferedReader lines) implements AutoCloseable {
        /** Returns the data of the next message, or null at the proper end of the stream. */
        String next() throws IOException {
            List<String> data = new ArrayList<>();
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                if (line.isEmpty() && !data.isEmpty()) {
                    return String.join("\n", data);
                }
                assertThat(line).doesNotStartWith("id:").doesNotStartWith("event:");
                if (line.startsWith("data:")) {
                    data.add(line.replaceFirst("data: ?", ""));
                }
            }
            return null;
        }

        JsonValue nextJson() throws IOException {
            return JsonValue.of(next()).at("ietf-restconf:notification");
        }

        /** Returns the number of the next example event, or else the local name of the notification. */
        Object nextName() throws IOException, XmlException {
            String data = next();
            if (data == null) {
                return "end";
            }
            if (data.startsWith("<")) {
                Element content = Xml.children(Xml.parse(data)).get(1);
                return Xml.text(content, "n").<Object>map(Integer::valueOf).orElse(content.getLocalName());
            }
            JsonValue notification = JsonValue.of(data).at("ietf-restconf:notification");
            String name = notification.names().get(1);
            return name.endsWith(":event")
                    ? Integer.valueOf(notification.text(name, "n"))
                    : name.replaceFirst(".*:", "");
        }

        List<Object> nextNames(int count) throws IOException, XmlException {
            List<Object> names = new ArrayList<>();
            while (names.size() < count) {
                names.add(nextName());
            }
            return names;
        }

        @Override
        public void close() throws IOException {
            lines.close();
        }
    }

    private final URI server;
    private final String login;

    RestconfTestClient(URI server, String user, String password) {
        this.server = server;
        login = "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(StandardCharsets.UTF_8));
    }

    static String escape(String value) {
        return URLEncoder.encode(value, StandardCharsets.UTF_8);
    }

    Response get(String url, String... headers) throws Exception {
        return send("GET", url, "", headers);
    }

    JsonValue data(String path) throws Exception {
        return get("/restconf/data/" + path).json();
    }

    Response send(String method, String url, String body, String... headers) throws Exception {
        HttpResponse<String> response =
                HTTP.send(request(method, url, body, headers), HttpResponse.BodyHandlers.ofString());
        return new Response(response.statusCode(), response.headers(), response.body());
    }

    /** Calls an operation such as {@code establish}, with members that are written with single quotes. */
    Response call(String verb, String members) throws Exception {
        String module = verb.equals("resync") ? "ietf-yang-push:" : SN;
        String body = ("{'" + module + "input':{" + members + "}}").replace('\'', '"');
        return send("POST", "/restconf/operations/" + module + verb + "-subscription", body, "Content-Type", JSON);
    }

    /** The output of {@code establish-subscription}. */
    record Established(String id, String uri) {}

    Established establish(String members) throws Exception {
        JsonValue output = call("establish", members).json().at(SN + "output");
        return new Established(output.text("id"), output.text("ietf-restconf-subscribed-notifications:uri"));
    }

    EventStream open(String url) throws Exception {
        HttpResponse<InputStream> response = HTTP.send(
                request("GET", url, "", "Accept", "text/event-stream"), HttpResponse.BodyHandlers.ofInputStream());
        assertThat(response.statusCode()).as(url).isEqualTo(200);
        assertThat(response.headers().firstValue("Content-Type").orElse("")).startsWith("text/event-stream");
        return new EventStream(new BufferedReader(new InputStreamReader(response.body(), StandardCharsets.UTF_8)));
    }

    private HttpRequest request(String method, String url, String body, String... headers) {
        URI target = server.resolve(url);
        assertThat(target.getAuthority()).isEqualTo(server.getAuthority());
        HttpRequest.Builder request = HttpRequest.newBuilder(target)
                .method(
                        method,
                        body.isEmpty()
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofString(body))
                .header("Authorization", login);
        return (headers.length == 0 ? request : request.headers(headers)).build();
    }
}
