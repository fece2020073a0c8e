package io.tocsin.shell;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tocsin.internal.access.SubscriptionStatus;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StreamingTest extends ShellTestBase {
    private static final ConditionFactory EVENTUALLY = await().atMost(Duration.ofSeconds(60));
    private static final String PADDING = "x".repeat(50_000);

    private final ByteArrayOutputStream shown = new ByteArrayOutputStream();

    @Test
    void aCommandThatComesAsTocsinStartsWaitsForIt() {
        shell.parts.setViews(null);
        shell.parts.expectStart();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        CompletableFuture<Void> early = shell.start("admin", "streams", out);
        EVENTUALLY.until(() -> Thread.getAllStackTraces().values().stream()
                .flatMap(Arrays::stream)
                .anyMatch(frame -> frame.getMethodName().equals("awaitStart")));

        shell.parts.setViews(shell.registry);
        early.join();
        assertThat(out.toString(StandardCharsets.UTF_8)).contains("NETCONF");
    }

    @Test
    void tailPrintsOnlyNewEventsAndEndsAtItsLimit() {
        shell.publish("a", "<old/>");
        CompletableFuture<Void> tail = follow("tail --limit 2", shown);
        List.of("<one/>", "<two/>", "<six/>").forEach(xml -> shell.publish("a", xml));
        tail.join();
        assertThat(shown()).isEqualTo("2026-03-01T12:00:00Z  a  one\n2026-03-01T12:00:00Z  a  two\n");
        assertThat(subscriptions()).isEmpty();
    }

    @Test
    void tailWithAStartTimeGoesFromStoredEventsToLiveOnes() {
        shell.publish("a", "<old/>");
        CompletableFuture<Void> tail = follow("tail --since 1m --limit 2", shown);
        shell.publish("a", "<new/>");
        tail.join();
        assertThat(shown()).containsSubsequence("old", "new");
    }

    @Test
    void tailRefusesAStopTimeThatNoEventCanMeet() {
        assertThat(shell.run("tail --until 10m")).contains("--until 10m is in the past");
    }

    @Test
    void aKilledTailSaysWhyItEnded() {
        CompletableFuture<Void> tail = follow("tail", shown);
        long id = subscriptions().get(0).id();
        assertThat(shell.run("kill subscription " + id)).isEqualTo("Ended subscription " + id + ".\n");
        tail.join();
        assertThat(shown()).startsWith("Error: the subscription has ended: an operator");
    }

    @Test
    void aQuietTailEndsWhenItsClientHasLeft() {
        AtomicBoolean left = new AtomicBoolean();
        CompletableFuture<Void> tail = follow("tail", new ByteArrayOutputStream() {
            @Override
            public void flush() throws IOException {
                if (left.get()) {
                    throw new IOException("the channel is closed");
                }
            }
        });
        left.set(true);
        tail.join();
        assertThat(subscriptions()).isEmpty();
    }

    @Test
    void aStalledReaderHoldsBackTheSubscriptionAndThenGetsEverything() {
        CompletableFuture<Void> reading = new CompletableFuture<>();
        ByteArrayOutputStream stalling = new ByteArrayOutputStream() {
            @Override
            public void write(byte[] bytes, int from, int length) {
                reading.join();
                shown.write(bytes, from, length);
            }
        };
        CompletableFuture<Void> tail = follow("tail --limit 200 --format xml", stalling);
        IntStream.range(0, 200).forEach(n -> shell.publish("a", "<e><n>" + n + "</n><p>" + PADDING + "</p></e>"));
        assertThat(shell.lines("replay")).hasSize(200);
        assertThat(subscriptions().get(0).progress().sent()).isLessThan(20);

        reading.complete(null);
        tail.join();
        assertThat(shown().lines().map(line -> Integer.valueOf(line.split("</?n>", -1)[1])))
                .isEqualTo(IntStream.range(0, 200).boxed().toList());
    }

    @Test
    void aLongReplayToAFileShowsProgress(@TempDir Path home) throws IOException {
        shell.close();
        shell = new Shell(home, new HurriedClock());
        IntStream.range(0, 30).forEach(n -> shell.publish("a", "<e>" + PADDING + "</e>"));
        assertThat(shell.onTerminal(100).run("replay --output all.xml"))
                .containsPattern("\r\\d+ events? \\(.*iB\\), [\\d.]+/s, received up to 2026-")
                .contains("\r\033[KWrote 30 events (1.4 MiB) to");
    }

    @Test
    void aSearchWithNothingToPrintShowsProgressAndThenErasesIt(@TempDir Path home) throws IOException {
        shell.close();
        shell = new Shell(home, new HurriedClock());
        shell.publish("a", "<e/>");
        CompletableFuture<Void> diskAnswers = new CompletableFuture<>();
        shell.stallReads(diskAnswers);
        CompletableFuture<Void> count = shell.onTerminal(80).start("admin", "count", shown);
        EVENTUALLY.until(() -> shown().contains("Ctrl-C stops."));
        diskAnswers.complete(null);
        count.join();
        assertThat(shown()).startsWith("\rSearched 0 events in ").endsWith("\r\033[K1\n");
    }

    private CompletableFuture<Void> follow(String command, OutputStream out) {
        CompletableFuture<Void> done = shell.start("admin", command, out);
        EVENTUALLY.until(() -> !subscriptions().isEmpty());
        return done;
    }

    private List<SubscriptionStatus> subscriptions() {
        return shell.registry.unrestricted().subscriptions();
    }

    private String shown() {
        return shown.toString(StandardCharsets.UTF_8);
    }
}
