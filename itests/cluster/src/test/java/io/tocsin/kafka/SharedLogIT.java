package io.tocsin.kafka;

import static io.tocsin.store.contract.Logs.EPOCH;
import static io.tocsin.store.contract.Logs.done;
import static io.tocsin.store.contract.Logs.entries;
import static io.tocsin.store.contract.Logs.entry;
import static io.tocsin.store.contract.Logs.range;
import static io.tocsin.store.contract.Logs.read;
import static io.tocsin.store.contract.Logs.readAll;
import static io.tocsin.store.contract.Logs.source;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.api.Position;
import io.tocsin.harness.Wait;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LocalHistory;
import io.tocsin.internal.log.LogGap;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.log.StateStore;
import io.tocsin.kafka.cluster.HistoryCopy;
import io.tocsin.kafka.run.JobContext;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.TopicLayout;
import io.tocsin.store.EmbeddedLog;
import io.tocsin.store.component.EmbeddedHistory;
import io.tocsin.store.contract.Logs.Claim;
import io.tocsin.store.contract.Logs.Reading;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests what a log on Kafka does beyond the contract that all logs share. */
class SharedLogIT {
    private final TestTopic topic = TestTopic.fresh();

    @Test
    void positionsAndStateOfOneNodeHoldOnAnother() throws IOException {
        try (Node one = Node.join(topic, "one");
                Node other = Node.join(topic, "other")) {
            Position middle = done(one.log().append("a", entries(0, 3)));
            done(one.log().append("a", entries(3, 5)));
            done(other.log().append("a", entries(5, 6)));
            assertThat(read(other.log(), middle, LogSelection.ALL).numbers()).isEqualTo(range(3, 6));

            for (int n = 0; n < 20; n++) {
                one.log().state().put("host-keys", "edge", "key " + n);
                assertThat(other.log().state().get("host-keys", "edge")).contains("key " + n);
            }
        }
    }

    @Test
    void aReplayByTimeSkipsThePastYetFindsAnEventFromAClockThatWasAhead() throws IOException {
        Instant now = Instant.now();
        Instant yesterday = now.minus(Duration.ofDays(1));
        try (Node earlier = Node.join(Node.topics(topic, Clock.fixed(yesterday, ZoneOffset.UTC)), "earlier")) {
            for (String source : List.of("a", "b", "c", "d")) {
                done(earlier.log().append(source, Collections.nCopies(10_000, entry(0, yesterday, 0))));
            }
        }
        Instant hoursAgo = now.minus(Duration.ofHours(3));
        try (Node later = Node.join(Node.topics(topic, Clock.fixed(hoursAgo, ZoneOffset.UTC)), "later")) {
            done(later.log().append("a", List.of(entry(1, now, 0), entry(0, hoursAgo, 0))));
            done(new Claim(later.log(), "b").awaitGrant().append(List.of(entry(2, now, 0)), Map.of()));
        }
        try (Node node = Node.join(topic, "now")) {
            done(node.log().append("c", List.of(entry(3, now, 0))));
            Reading recent = read(node.log(), node.log().tail(), new LogSelection(source -> true, now, Instant.MAX));
            assertThat(recent.numbers()).containsExactlyInAnyOrder(1, 2, 3);
            assertThat(recent.pages()).hasSizeLessThan(4);
            assertThat(read(node.log(), node.log().tail(), source("nobody")).pages())
                    .hasSizeGreaterThan(4);
        }
    }

    @Test
    void oneSourceIsReadFromItsPartitionAloneAndOnlyUpToTheEndOfItsFeed() throws IOException {
        LogSelection quiet = LogSelection.ofSource("quiet", Instant.MIN, Instant.MAX);
        try (Node node = Node.join(topic, "earlier")) {
            SourceWriter writer = new Claim(node.log(), "quiet").awaitGrant();
            assertThat(writer.end("feed")).isEmpty();
            done(writer.append(entries(0, 3), Map.of("feed", "3")));
            assertThat(read(
                                    node.log().read(node.log().tail(), quiet),
                                    writer.end("feed").orElseThrow())
                            .numbers())
                    .isEqualTo(range(0, 3));

            TopicLayout layout = node.topics().layout();
            String elsewhere = Stream.of("a", "b", "c", "d")
                    .filter(source -> layout.partitionOf(source) != layout.partitionOf("quiet"))
                    .findFirst()
                    .orElseThrow();
            done(node.log().append(elsewhere, entries(0, 30_000)));
            done(writer.append(entries(3, 4), Map.of("other feed", "4")));
            done(writer.append(List.of(), Map.of("feed", "still 3")));
        }
        try (Node node = Node.join(topic, "later")) {
            Position end =
                    new Claim(node.log(), "quiet").awaitGrant().end("feed").orElseThrow();
            Reading reading = read(node.log().read(node.log().tail(), quiet), end);
            assertThat(reading.numbers()).isEqualTo(range(0, 3));
            assertThat(reading.pages()).hasSize(1);
            assertThat(read(node.log(), node.log().tail(), quiet).numbers()).isEqualTo(range(0, 4));
        }
    }

    @Test
    void recordsOfOtherProgramsAreSkippedAndCounted() throws IOException {
        try (Node node = Node.join(topic, "only")) {
            done(node.log().append("a", entries(0, 1)));
            topic.write("a", "not an event");
            new TestTopic(topic.broker(), topic.name() + ".state").write("not a table key", "text");
            done(node.log().append("a", entries(1, 2)));
            assertThat(readAll(node.log()).numbers()).containsExactly(0, 1);
            assertThat(node.log().status().damagedBatches()).isEqualTo(1);
            assertThat(node.log().state().all("t")).isEmpty();
        }
    }

    @Test
    void aPositionBeyondWhatKafkaHasGivesAGapAndThenTheNewEvents() throws IOException {
        try (Node node = Node.join(topic, "only")) {
            Position lost = node.topics().offsetsAt(new long[] {50, 50, 50}).position();
            LogReader reader = node.log().read(lost, LogSelection.ALL);
            assertThat(read(reader, node.log().head()).causes()).containsExactly(LogGap.Cause.DAMAGE);
            done(node.log().append("a", entries(0, 2)));
            assertThat(read(reader, node.log().head()).numbers()).containsExactly(0, 1);
        }
    }

    @Test
    void topicsThatWouldLoseEventsOrAreOfALaterFormatAreRefused() throws IOException {
        try (ClusterTopics topics = Node.topics(topic, Clock.systemUTC())) {
            topic.set("cleanup.policy", "compact");
            awaitRefusal("cleanup.policy \"compact\", and needs delete");
            topic.delete();
            awaitRefusal("is not the one that the cluster began with");
            assertThat(topics.metadata().topicsExist(topic.broker().admin())).isFalse();
            topics.state().put("cluster", "format", "2");
            awaitRefusal("has format \"2\"");
        }
    }

    private void awaitRefusal(String words) {
        Wait.that("the topics are refused")
                .untilAsserted(() -> assertThatThrownBy(
                                () -> Node.topics(topic, Clock.systemUTC()).close())
                        .hasMessageContaining(words));
    }

    @Test
    void anEmbeddedLogIsCopiedOnceEvenIfInterruptedWithItsCheckpointsKeysAndConsumers(@TempDir Path directory)
            throws IOException {
        Instant created;
        try (EmbeddedLog local = EmbeddedLog.open(directory, Clock.fixed(EPOCH, ZoneOffset.UTC))) {
            created = local.status().created();
            local.state().put(StateStore.POSITIONS, "new", local.head().text());
            SourceWriter edge = new Claim(local, "edge").awaitGrant();
            for (int n = 0; n < 1200; n += 200) {
                done(edge.append(entries(n, n + 100, 10_000), Map.of("feed", "after " + (n + 100))));
                done(local.append("bundle", entries(n + 100, n + 200, 10_000)));
            }
            done(local.append("taken", entries(-5, 0)));
            local.state()
                    .put(
                            StateStore.POSITIONS,
                            "behind",
                            readAll(local).events().get(1049).position().text());
            local.state().put(StateStore.POSITIONS, "current", local.head().text());
            local.state().put("host-keys", "edge", "SHA256:remembered");
        }
        try (Node other = Node.join(topic, "other")) {
            done(new Claim(other.log(), "taken").awaitGrant().append(List.of(), Map.of("feed", "live")));
        }

        try (Node node = copyInThreeStarts(new EmbeddedHistory(directory))) {
            EventLog log = node.log();
            Reading all = readAll(log);
            assertThat(all.numbers()).containsExactlyInAnyOrderElementsOf(range(0, 1200));
            assertThat(all.numbers("edge")).isSorted();
            assertThat(log.status().created()).isEqualTo(created);
            assertThat(log.state().get("host-keys", "edge")).contains("SHA256:remembered");
            assertThat(new Claim(log, "edge").awaitGrant().checkpoint("feed")).contains("after 1100");
            assertThat(unread(log, "new")).hasSize(1200);
            assertThat(unread(log, "behind")).containsExactlyInAnyOrderElementsOf(range(1050, 1200));
            assertThat(unread(log, "current")).isEmpty();
        }
    }

    private Node copyInThreeStarts(LocalHistory history) throws IOException {
        ClusterTopics topics = Node.topics(topic, Clock.systemUTC());
        AtomicReference<JobContext> interrupted = new AtomicReference<>();
        interrupted.set(new JobContext(progress -> interrupted.get().end()));
        HistoryCopy.run(history, topics, interrupted.get());
        assertThat(topic.records()).hasSizeBetween(1, 1199);
        HistoryCopy.run(history, topics, new JobContext(progress -> {}));
        HistoryCopy.run(history, topics, new JobContext(progress -> {}));
        return Node.join(topics, "switched");
    }

    private static List<Integer> unread(EventLog log, String consumer) throws IOException {
        Position place =
                new Position(log.state().get(StateStore.POSITIONS, consumer).orElseThrow());
        return read(log, place, LogSelection.ALL).numbers();
    }
}
