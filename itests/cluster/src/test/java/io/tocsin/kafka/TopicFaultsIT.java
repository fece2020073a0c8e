package io.tocsin.kafka;

import static io.tocsin.store.contract.Logs.done;
import static io.tocsin.store.contract.Logs.entries;
import static io.tocsin.store.contract.Logs.read;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Position;
import io.tocsin.harness.Wait;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.log.StateStore;
import io.tocsin.kafka.client.TopicSpec;
import io.tocsin.kafka.cluster.HistoryCopy;
import io.tocsin.kafka.run.JobContext;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.TableKey;
import io.tocsin.kafka.topics.TopicLayout;
import io.tocsin.store.EmbeddedLog;
import io.tocsin.store.component.EmbeddedHistory;
import io.tocsin.store.contract.Logs.Claim;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Topics that release 1 made, that were deleted, or that are filled from an embedded log with gaps. */
class TopicFaultsIT {
    private final TestTopic topic = TestTopic.fresh();

    @Test
    void aCheckpointsTopicOfReleaseOneIsMendedAndReadThroughALongStretchWithoutRecords() throws IOException {
        Map<String, String> releaseOne = Map.of("cleanup.policy", "compact", "min.compaction.lag.ms", "1234");
        new TopicSpec(topic.checkpoints().name(), Node.PARTITIONS, Optional.empty(), releaseOne)
                .ensure(topic.broker().admin());
        Node.topics(topic, Clock.systemUTC()).close();
        Wait.that("markers are kept for ten minutes")
                .until(() -> topic.checkpoints().setting("delete.retention.ms").equals("600000"));
        assertThat(topic.checkpoints().setting("min.compaction.lag.ms"))
                .as("what an operator had set")
                .isEqualTo("1234");

        TopicLayout layout = new TopicLayout(topic.name(), Node.PARTITIONS);
        TopicPartition partition = layout.checkpoints(layout.partitionOf("edge"));
        try (Producer<byte[], byte[]> old = topic.clients().producer("old", Map.of("transactional.id", topic.name()))) {
            old.initTransactions();
            // A reader gets no record from an aborted batch, just as from a marker, and these are faster to make.
            old.beginTransaction();
            for (int batch = 0; batch < 1100; batch++) {
                old.send(new TableKey("edge", "feed").write(partition, "aborted"));
                old.flush();
            }
            old.abortTransaction();
            old.beginTransaction();
            old.send(new TableKey("edge", "feed").write(partition, "of release 1"));
            old.commitTransaction();
        }

        // Each fetch now takes 10 ms and brings one batch, so the stretch outlasts the timeout of 10 s.
        try (Node node =
                Node.join(topic, "slow", Map.of("max.partition.fetch.bytes", "1", "fetch.min.bytes", "1000000"))) {
            SourceWriter writer = new Claim(node.log(), "edge").awaitGrant();
            assertThat(writer.checkpoint("feed")).contains("of release 1");
            assertThat(writer.end("feed")).isEmpty();
            done(writer.append(entries(0, 1), Map.of("feed", "1")));
            assertThat(writer.end("feed")).isPresent();
        }
    }

    @Test
    void aDeletedCheckpointsTopicIsReportedAndAnnouncedOnceToEachDevice() throws IOException {
        try (Node node = Node.join(topic, "before")) {
            done(new Claim(node.log(), "edge").awaitGrant().append(entries(0, 1), Map.of("feed", "1")));
            try (Claim paused = new Claim(node.log(), "paused")) {
                done(paused.awaitGrant().append(entries(1, 2), Map.of("feed", "2")));
                Wait.that("both devices are listed")
                        .until(() -> node.log().state().all("owners").size() == 2);
            }
            Wait.that("one is given up")
                    .until(() -> node.log().state().all("owners").containsValue(""));
            topic.checkpoints().delete();
            Wait.that("the log asks to be opened again").until(node.log()::isBroken);
        }
        for (String name : List.of("after", "later")) {
            try (Node node = Node.join(topic, name)) {
                List.of("edge", "paused", "new").forEach(source -> new Claim(node.log(), source).awaitGrant());
                assertThat(node.stored("edge")).containsExactly("0", "events-missed");
                assertThat(node.stored("paused")).containsExactly("1", "events-missed");
                assertThat(node.stored("new")).isEmpty();
                assertThat(node.log().status().warnings())
                        .singleElement()
                        .asString()
                        .contains(".checkpoints was deleted");
            }
        }
    }

    @Test
    void aDeletedStateTopicIsReported() throws IOException {
        try (Node node = Node.join(topic, "before")) {
            done(new Claim(node.log(), "edge").awaitGrant().append(entries(0, 1), Map.of("feed", "1")));
            assertThat(node.log().status().warnings()).isEmpty();
        }
        topic.state().delete();
        try (Node node = Node.join(topic, "after")) {
            assertThat(new Claim(node.log(), "edge").awaitGrant().checkpoint("feed"))
                    .contains("1");
            assertThat(node.log().status().warnings())
                    .singleElement()
                    .asString()
                    .contains(".state was deleted");
        }
    }

    @Test
    void theCopyOfAnEmbeddedLogAnnouncesItsDamageAlsoToAConsumerThatStoodBeforeIt(@TempDir Path directory)
            throws IOException {
        try (EmbeddedLog local = EmbeddedLog.open(directory, Clock.systemUTC())) {
            SourceWriter edge = new Claim(local, "edge").awaitGrant();
            Position afterFirst = done(edge.append(entries(0, 1), Map.of("feed", "1")));
            local.state().put(StateStore.POSITIONS, "pager", afterFirst.text());
            done(edge.append(entries(1, 2), Map.of("feed", "2")));
            done(edge.append(entries(2, 3), Map.of("feed", "3")));
        }
        damage(directory, "<n>1</n>");

        ClusterTopics topics = Node.topics(topic, Clock.systemUTC());
        HistoryCopy.run(new EmbeddedHistory(directory), topics, new JobContext(progress -> {}));
        try (Node node = Node.join(topics, "switched")) {
            assertThat(node.stored("edge"))
                    .startsWith("0", "events-missed")
                    .endsWith("2")
                    .doesNotContain("1");
            Position pager = new Position(
                    node.log().state().get(StateStore.POSITIONS, "pager").orElseThrow());
            assertThat(Node.labels(read(node.log(), pager, LogSelection.ALL))).containsExactly("events-missed", "2");
        }
    }

    /** Changes a byte of a text wherever the files of a log hold it. */
    private static void damage(Path directory, String text) throws IOException {
        try (Stream<Path> files = Files.walk(directory)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                byte[] bytes = Files.readAllBytes(file);
                int at = new String(bytes, StandardCharsets.ISO_8859_1).indexOf(text);
                if (at >= 0) {
                    bytes[at]++;
                    Files.write(file, bytes);
                }
            }
        }
    }
}
