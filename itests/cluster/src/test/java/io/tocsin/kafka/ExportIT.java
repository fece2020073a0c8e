package io.tocsin.kafka;

import static io.tocsin.store.contract.Logs.EPOCH;
import static io.tocsin.store.contract.Logs.done;
import static io.tocsin.store.contract.Logs.entries;
import static io.tocsin.store.contract.Logs.entry;
import static io.tocsin.store.contract.Logs.range;
import static io.tocsin.store.contract.Logs.readAll;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.harness.Wait;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.log.StateStore;
import io.tocsin.kafka.export.KafkaExports;
import io.tocsin.output.Outputs;
import io.tocsin.registry.EventRegistry;
import io.tocsin.store.EmbeddedLog;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An export from an embedded log, without Karaf. */
class ExportIT {
    private final TestTopic topic = TestTopic.fresh();
    private final ConfigProblems problems = new ConfigProblems();
    private EmbeddedLog log;
    private EventRegistry registry;
    private final ConfigFiles files = new ConfigFiles(problems, Runnable::run);
    private KafkaExports exports;

    @BeforeEach
    void open(@TempDir Path directory) throws IOException {
        log = EmbeddedLog.open(directory, Clock.systemUTC());
        registry = new EventRegistry(log, new DefaultFilterEngine(), Clock.systemUTC());
        exports = new KafkaExports(new Outputs(files, log, registry));
    }

    @AfterEach
    void close() {
        exports.close();
        registry.close();
        log.close();
    }

    @Test
    void aRecordHasTheSourceAsKeyTheNotificationAsValueAndTheRestInHeaders() {
        done(log.append("Zürich", entries(0, 4)));
        start(Map.of("xpath", "/e[n mod 2 = 1]", "backfill", "36000d"));
        awaitExported(List.of(1, 3));

        ConsumerRecord<byte[], byte[]> record = topic.records().get(0);
        LoggedEvent event = readAll(log).events().get(1);
        assertThat(record.key()).asString(UTF_8).isEqualTo("Zürich");
        assertThat(record.value()).isEqualTo(event.entry().xml());
        assertThat(record.headers())
                .map(header -> header.key() + " " + new String(header.value(), UTF_8))
                .containsExactly(
                        "type {urn:test}e",
                        "eventTime 2026-01-01T00:00:01Z",
                        "receivedTime 2026-01-01T00:00:00Z",
                        "position " + event.position());
    }

    @Test
    void inTheJsonFormatTheValueIsTheEventsJson() {
        done(log.append("r1", entries(0, 1)));
        start(Map.of("format", "json", "backfill", "36000d"));
        Wait.that("the event is exported")
                .ignoreExceptions()
                .until(() -> !topic.records().isEmpty());

        assertThat(topic.records().get(0).value())
                .asString(UTF_8)
                .startsWith("{\"position\":")
                .contains("\"source\":\"r1\"", "\"content\":{\"e\":{\"n\":\"0\"}}")
                .endsWith("\"modelled\":false}");
    }

    @Test
    void neitherAnOutageNorARestartLosesOrRepeatsAnEvent() {
        start(Map.of());
        done(log.append("edge", entries(0, 10)));
        awaitExported(range(0, 10));
        removeFile();
        done(log.append("edge", entries(10, 20)));
        start(Map.of());
        awaitExported(range(0, 20));

        topic.broker().stop();
        done(log.append("edge", entries(20, 30)));
        awaitProblem("io.tocsin.export-out.cfg: the export waits: Kafka at "
                + topic.broker().address() + " does not answer");
        topic.broker().start();
        awaitExported(range(0, 30));
        Wait.that("the problem is gone").until(() -> problems.all().isEmpty());
    }

    @Test
    void aWrongPasswordIsReportedWithoutItAndItsEventsComeOnceItIsRight() {
        start(topic.broker().secured("mistyped"));
        done(log.append("edge", entries(0, 3)));
        awaitProblem("Authentication failed");
        assertThat(problems.all().toString()).doesNotContain("mistyped");
        writeFile(topic.broker().secured(Broker.PASSWORD));
        awaitExported(range(0, 3));
    }

    @Test
    void aMistakeIsListedAndExportsNothingOrLeavesTheRunningExportAlone() {
        writeFile(Map.of("xpath", "/e["));
        awaitProblem("io.tocsin.export-out.cfg: xpath: ");
        writeFile(Map.of("stream", "absent"));
        awaitProblem("there is no stream \"absent\"");
        done(log.append("edge", entries(0, 1)));

        removeFile();
        start(Map.of());
        writeFile(Map.of("topik", "other"));
        awaitProblem("unknown key \"topik\"");
        done(log.append("edge", entries(1, 2)));
        awaitExported(List.of(1));
    }

    @Test
    void anEventThatTheTopicFindsTooLargeHoldsTheExportUntilItsLimitIsRaised() throws IOException {
        start(Map.of("topic.max.message.bytes", "100000", "client.compression.type", "none"));
        done(log.append("edge", List.of(entry(0), entry(1, EPOCH, 1 << 20), entry(2))));
        awaitProblem("max.message.bytes");
        topic.set("max.message.bytes", "2000000");
        awaitExported(range(0, 3));
    }

    @ParameterizedTest
    @ValueSource(strings = {"topic.max.message.bytes", "client.max.request.size"})
    void aSmallLimitRepeatsNothingAroundAnEventThatExceedsIt(String limit) throws IOException {
        Map<String, String> keys =
                new HashMap<>(Map.of(limit, "4000", "client.compression.type", "none", "backfill", "36000d"));
        List<LogEntry> events = new ArrayList<>(entries(0, 200));
        events.set(100, entry(100, EPOCH, 8_000));
        done(log.append("edge", events));
        start(keys);
        awaitProblem("an event is too large");
        awaitExported(range(0, 100));

        removeFile();
        start(keys);
        awaitProblem("an event is too large");
        topic.set("max.message.bytes", "20000");
        keys.put(limit, "20000");
        writeFile(keys);
        awaitExported(range(0, 200));
    }

    @ParameterizedTest
    @CsvSource({
        "client.partitioner.class, org.apache.kafka.clients.producer.RoundRobinPartitioner",
        "client.partitioner.ignore.keys, true"
    })
    void noPartitionerSettingSpreadsASourceOverPartitions(String key, String value) {
        start(Map.of(key, value, "client.batch.size", "1"));
        done(log.append("edge", entries(0, 100)));

        awaitExported(range(0, 100));
        assertThat(topic.records().stream().map(ConsumerRecord::partition).distinct())
                .hasSize(1);
        awaitProblem(key + ": is ignored");
    }

    private void start(Map<String, String> keys) {
        writeFile(keys);
        Wait.that("the export has its place")
                .until(() -> log.state().get(StateStore.POSITIONS, "export-out").isPresent());
    }

    private void removeFile() {
        files.load(List.of(), Set.of());
    }

    private void writeFile(Map<String, String> keys) {
        Map<String, Object> all = new HashMap<>(Map.of(
                "bootstrap.servers", topic.broker().address(),
                "topic", topic.name(),
                "partitions", "2"));
        all.putAll(keys);
        files.load(List.of(ConfigDefinition.of(new ConfigFile("io.tocsin.export", "out"), all)), Set.of());
    }

    private void awaitProblem(String words) {
        Wait.that("the problem is listed")
                .untilAsserted(() ->
                        assertThat(problems.all()).singleElement().asString().contains(words));
    }

    private void awaitExported(List<Integer> numbers) {
        List<ConsumerRecord<byte[], byte[]>> records = Wait.that("the events are exported")
                .ignoreExceptions()
                .until(topic::records, found -> found.size() >= numbers.size());
        assertThat(records)
                .map(record -> Integer.valueOf(new String(record.value(), UTF_8).replaceAll("\\D", "")))
                .isEqualTo(numbers);
    }
}
