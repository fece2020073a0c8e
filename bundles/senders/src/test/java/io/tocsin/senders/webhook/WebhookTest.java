package io.tocsin.senders.webhook;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.tocsin.config.ConfigException;
import io.tocsin.json.JsonReader;
import io.tocsin.output.OutputSpec;
import io.tocsin.senders.HttpReceiver;
import io.tocsin.senders.OutputTestBase;
import io.tocsin.senders.TestCertificate;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebhookTest extends OutputTestBase {
    private HttpReceiver receiver;

    @BeforeEach
    void listen() throws IOException {
        receiver = closeLater(new HttpReceiver());
    }

    @Test
    void anOutageAndARestartLoseNothingAndKeepTheKey() throws Exception {
        run(spec());
        publish(0, 1);
        eventually().until(() -> receiver.accepted().size() == 1);
        receiver.status = body -> 503;
        publish(1, 5);
        awaitProblem("status 503; events are waiting since 2");
        restartNode();
        receiver.status = body -> 200;
        run(spec());

        eventually()
                .untilAsserted(() -> assertThat(numbers(receiver.accepted())).isEqualTo(range(0, 5)));
        assertThat(receiver.posts.stream()
                        .map(post -> post.headers().getFirst("Idempotency-Key"))
                        .distinct())
                .hasSize(5);
    }

    @ParameterizedTest
    @ValueSource(ints = {302, 401, 404, 429})
    void waitsOnOtherStatusesAndShowsNoSecret(int status) throws Exception {
        receiver.status = body -> status;
        receiver.answerHeaders.putAll(Map.of("Location", "/moved", "Retry-After", "soon"));
        run(spec("url", receiver.url().replace("//", "//me:hush@") + "/hush?hush", "header.X-Key", "hush"));
        publish(0, 2);
        awaitProblem("status " + status);
        assertThat(problems()).doesNotContain("hush");

        receiver.status = body -> 200;
        eventually()
                .untilAsserted(() -> assertThat(numbers(receiver.accepted())).isEqualTo(range(0, 2)));
        assertThat(receiver.posts).allMatch(post -> post.uri().equals("/hush?hush"));
        assertThat(receiver.posts.get(0).headers().getFirst("Authorization")).isEqualTo("Basic bWU6aHVzaA==");
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 413, 422})
    void skipsOnlyTheRefusedEventOfABatch(int status) throws Exception {
        receiver.status = body -> body.contains("<n>2<") ? status : 200;
        publish(0, 4);
        run(spec("batch", "10", "backfill", "1h"));

        eventually()
                .untilAsserted(() -> assertThat(numbers(receiver.accepted())).containsExactly(0, 1, 3));
        assertThat(JsonReader.read(receiver.posts.get(0).body().getBytes(StandardCharsets.UTF_8)))
                .isInstanceOf(List.class);
    }

    @Test
    void honoursRetryAfter() throws Exception {
        List<Long> times = new CopyOnWriteArrayList<>();
        receiver.answerHeaders.put("Retry-After", "1");
        receiver.status = body -> times.add(System.nanoTime()) && times.size() == 1 ? 429 : 200;
        run(spec());
        publish(0, 1);

        eventually().until(() -> times.size() == 2);
        assertThat(times.get(1) - times.get(0)).isGreaterThanOrEqualTo(TimeUnit.SECONDS.toNanos(1));
    }

    @Test
    void readsTheFilesOfSecretsForEachRequest() throws Exception {
        Path token = folder.resolve("token");
        Path url = Files.writeString(folder.resolve("url"), receiver.url() + "/in\n");
        run(spec("url", "", "url.file", url.toString(), "header.Authorization.file", token.toString()));
        publish(0, 1);
        awaitProblem("there is no such file");
        Files.writeString(token, "Bearer hush\u0001");
        awaitProblem("header.Authorization.file: may hold only printable ASCII");
        Files.move(Files.writeString(folder.resolve("next"), "Bearer new\n"), token, StandardCopyOption.ATOMIC_MOVE);

        eventually().until(() -> !receiver.posts.isEmpty());
        assertThat(receiver.posts.get(0).headers().getFirst("Authorization")).isEqualTo("Bearer new");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            url | example.net/hush | must begin with http
            url | https://example.net/hush hush | is not a URL
            url | https://hush:99999/ | no valid host and port
            header.X-Key | hush€ | printable ASCII
            header.hush | '' | header.NAME = VALUE
            header.Host | hush | set by Tocsin
            template | {"key": hush} | is not JSON at line 1
            template | {"n": {{value:n}}} | placeholders belong inside strings
            template | {"text": "{{sauce}}"} | "{{sauce}}" is not one of
            """)
    void namesAMistakeWithoutItsSecret(String key, String value, String message) {
        assertThatThrownBy(() -> spec(key, value)).hasMessageContaining(message).hasMessageNotContaining("hush");
    }

    @Test
    void textStaysTextInATemplate() throws Exception {
        String note = "\"}, $1 \\ {{source}}\nKöln";
        run(spec("template", "{\"a\": {\"b\": \"to #noc\n{{ source }} {{type}} {{value:note}}{{value:none}}\"}}"));
        publish("<e><note>" + note + "</note></e>");

        eventually().until(() -> !receiver.posts.isEmpty());
        assertThat(JsonReader.read(receiver.accepted().get(0).getBytes(StandardCharsets.UTF_8)))
                .isEqualTo(Map.of("a", Map.of("b", "to #noc\nedge e " + note)));
    }

    @ParameterizedTest
    @CsvSource({
        "'', does not answer within",
        "'HTTP/1.1 500 No~Content-Length: 9~~', status 500",
        "'POST /hush~~', is not HTTP"
    })
    void aBrokenAnswerEndsTheAttempt(String answer, String problem) throws Exception {
        ServerSocket server = closeLater(new ServerSocket(0, 50, InetAddress.getLoopbackAddress()));
        List<Socket> accepted = new CopyOnWriteArrayList<>();
        new Thread(() -> {
                    while (!server.isClosed()) {
                        try {
                            Socket socket = server.accept();
                            accepted.add(socket);
                            socket.getInputStream().read();
                            socket.getOutputStream()
                                    .write(answer.replace("~", "\r\n").getBytes(StandardCharsets.UTF_8));
                        } catch (IOException ended) {
                            continue;
                        }
                    }
                })
                .start();
        closeLater(() -> {
            for (Socket socket : accepted) {
                socket.close();
            }
        });
        run(spec("url", "http://127.0.0.1:" + server.getLocalPort() + "/hush", "timeout", "300ms"));
        publish(0, 1);

        awaitProblem(problem);
        assertThat(problems()).doesNotContain("hush");
    }

    @Test
    void trustsOnlyTheGivenAuthorityAndLeavesNoThread() throws Exception {
        TestCertificate certificate = TestCertificate.create(folder, "127.0.0.1");
        HttpsServer server = HttpsServer.create();
        server.setHttpsConfigurator(new HttpsConfigurator(certificate.serverContext()));
        receiver = closeLater(new HttpReceiver(server));
        run(spec());
        publish(0, 1);
        awaitProblem("TLS fails");
        stopOutputs();
        run(spec("tls.ca", certificate.certificate()));
        eventually().until(() -> receiver.accepted().size() == 1);

        stopOutputs();
        eventually()
                .until(() -> Thread.getAllStackTraces().keySet().stream()
                        .map(Thread::getThreadGroup)
                        .noneMatch(group -> group != null && group.getName().equals("tocsin-http-clients")));
    }

    private OutputSpec spec(String... more) throws ConfigException {
        return Webhooks.read(settings(Webhooks.KIND, Map.of("url", receiver.url(), "retry.max", "100ms"), more));
    }
}
