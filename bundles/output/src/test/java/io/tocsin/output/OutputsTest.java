package io.tocsin.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tocsin.api.Event;
import io.tocsin.api.Registration;
import io.tocsin.api.StreamDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.ConfigProblems;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.registry.EventRegistry;
import io.tocsin.store.EmbeddedLog;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Outputs on a real log and registry, with a receiver that each test scripts. */
class OutputsTest {
    private static final ConfigKind KIND = ConfigKind.named("io.tocsin.hook", Keys.class);

    @interface Keys {
        String stream() default "NETCONF";

        String xpath() default "";

        String subtree() default "";

        String backfill() default "";
    }

    private final ConfigFiles files = new ConfigFiles(new ConfigProblems(), Runnable::run);
    private final List<List<Integer>> batches = new CopyOnWriteArrayList<>();
    private final List<Registration> started = new ArrayList<>();
    private volatile BatchSender receiver = batch -> {};
    private EmbeddedLog log;
    private EventRegistry registry;
    private Outputs outputs;

    @BeforeEach
    void open(@TempDir Path directory) throws IOException {
        log = EmbeddedLog.open(directory, Clock.systemUTC());
        registry = new EventRegistry(log, new DefaultFilterEngine(), Clock.systemUTC());
        outputs = new Outputs(files, log, registry);
    }

    @AfterEach
    void close() {
        started.forEach(Registration::close);
        registry.close();
        log.close();
    }

    @Test
    void sendsBatchesOfAtMostTheGivenSizeInOrder() throws ConfigException {
        publish(0, 10);
        start(spec("backfill", "1d").readBackfill().batchSize(4));

        awaitReceived(range(0, 10));
        assertThat(batches).allMatch(batch -> batch.size() <= 4);
        eventually().untilAsserted(() -> assertThat(metric("events")).isEqualTo(10L));
        assertThat(registry.unrestricted().subscriptions().get(0).durableName()).contains("hook-a");
    }

    @Test
    void aRestartDuringAnOutageLosesAndRepeatsNothing() throws ConfigException {
        receiver = batch -> {
            if (number(batch.element()) == 3) {
                throw new IOException("connection refused");
            }
        };
        publish(0, 6);
        Registration first = start(spec("backfill", "1d").readBackfill());
        awaitProblem("io.tocsin.hook-a.cfg: the hook waits: java.io.IOException: connection refused");
        assertThat(metric("up")).isEqualTo(0L);
        first.close();
        assertThat(files.problems().all()).isEmpty();

        receiver = batch -> {};
        start(spec());
        awaitReceived(range(0, 6));
    }

    @Test
    void afterAnErrorOnlyTheRestOfTheBatchIsSentAgain() throws ConfigException {
        receiver = batch -> {
            batches.add(List.of(number(batch.remove())));
            if (!batch.isEmpty()) {
                throw new OutOfMemoryError("Java heap space");
            }
        };
        publish(0, 5);
        start(spec("backfill", "1d").readBackfill().batchSize(5));

        awaitReceived(range(0, 5));
        eventually().until(() -> files.problems().all().isEmpty());
    }

    @Test
    void aRefusedEventAloneIsSkippedCountedAndShown() throws ConfigException {
        receiver = batch -> {
            if (batch.stream().anyMatch(event -> number(event) == 2)) {
                throw SendException.refused("status 422");
            }
        };
        publish(0, 5);
        start(spec("backfill", "1d").readBackfill().batchSize(5));

        awaitReceived(List.of(0, 1, 3, 4));
        awaitProblem("were skipped: 1; the last cause: status 422");
        assertThat(metric("skipped")).isEqualTo(1L);
    }

    @Test
    void waitsAtLeastAsLongAsTheReceiverAsks() throws ConfigException {
        Duration asked = Duration.ofMillis(300);
        List<Long> attempts = new CopyOnWriteArrayList<>();
        receiver = batch -> {
            attempts.add(System.nanoTime());
            if (attempts.size() == 1) {
                throw SendException.retryAfter("status 429", asked);
            }
        };
        start(spec());
        publish(0, 1);

        awaitReceived(List.of(0));
        assertThat(attempts.get(1) - attempts.get(0)).isGreaterThanOrEqualTo(asked.toNanos());
    }

    @Test
    void onlyTheHolderOfTheClaimSendsAndTheNextGoesOnWhereItStopped() throws ConfigException {
        Registration first = start(spec());
        publish(0, 2);
        awaitReceived(range(0, 2));
        start(spec());
        publish(2, 4);
        awaitReceived(range(0, 4));
        assertThat(files.problems().all()).isEmpty();

        first.close();
        publish(4, 6);
        awaitReceived(range(0, 6));
    }

    @Test
    void waitsForItsStreamAndMissesNoEventOnceThatExists() throws ConfigException {
        start(spec("stream", "late").durable(false).onEveryNode());
        awaitProblem("there is no stream \"late\" yet; waiting for it");
        publish(0, 1);
        registry.catalog().add(StreamDefinition.of("late", ""));
        publish(1, 3);

        awaitReceived(range(1, 3));
    }

    @Test
    void followsAStreamThatHasNoReplay() throws ConfigException {
        registry.catalog().add(StreamDefinition.of("live", "").withoutReplay());
        start(spec("stream", "live").durable(false));
        eventually().until(() -> metric("up").equals(1L));
        publish(0, 2);

        awaitReceived(range(0, 2));
    }

    @Test
    void anOperatorCanEndItWhileItRetries() throws ConfigException {
        receiver = batch -> {
            throw new IOException("down");
        };
        start(spec());
        publish(0, 1);
        awaitProblem("down");
        registry.unrestricted()
                .kill(registry.unrestricted().subscriptions().get(0).id());

        awaitProblem("an operator ended this hook");
        assertThat(registry.unrestricted().subscriptions()).isEmpty();
    }

    private OutputSpec spec() throws ConfigException {
        return spec("stream", "NETCONF");
    }

    private OutputSpec spec(String key, String value) throws ConfigException {
        BatchSender sender = batch -> {
            receiver.send(batch);
            batches.add(batch.stream().map(OutputsTest::number).toList());
        };
        return new OutputSpec(KIND.read("a", Map.of(key, value)), () -> sender).maxRetryDelay(Duration.ofMillis(10));
    }

    private Registration start(OutputSpec spec) {
        Registration output = outputs.start(spec);
        started.add(output);
        return output;
    }

    private void publish(int from, int to) {
        range(from, to)
                .forEach(n -> registry.publisher()
                        .publish("edge", "<e><n>" + n + "</n></e>")
                        .join());
    }

    private Object metric(String name) {
        return outputs.metrics().get(0).values().entrySet().stream()
                .filter(metric -> metric.getKey().name().equals(name))
                .findFirst()
                .orElseThrow()
                .getValue();
    }

    private void awaitReceived(List<Integer> numbers) {
        assertThat(eventually()
                        .until(
                                () -> batches.stream().flatMap(List::stream).toList(),
                                all -> all.contains(numbers.get(numbers.size() - 1))))
                .isEqualTo(numbers);
    }

    private void awaitProblem(String text) {
        eventually()
                .untilAsserted(() -> assertThat(files.problems().all())
                        .singleElement()
                        .asString()
                        .contains(text));
    }

    private static ConditionFactory eventually() {
        return await().atMost(Duration.ofSeconds(60)).pollInterval(Duration.ofMillis(10));
    }

    private static List<Integer> range(int from, int to) {
        return IntStream.range(from, to).boxed().toList();
    }

    private static int number(Event event) {
        return Integer.parseInt(event.value("n").orElseThrow());
    }
}
