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
import io.tocsin.api.RefusedException;
import io.tocsin.harness.Wait;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.log.StateStore;
import io.tocsin.kafka.topics.CheckpointRecord;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.EventRecords;
import io.tocsin.store.contract.Logs.Claim;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/**
 * Kafka loses the end of a partition, as it does in a power cut or an unclean leader election. Each scenario is written
 * to a topic of its own, and then the broker is stopped once for all of them while their files are cut.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class LostTailIT {
    /** The size in a segment of the marker that ends a transaction. */
    private static final int MARKER_BYTES = 78;

    private final Broker broker = Broker.shared();
    private final TestTopic plain = TestTopic.fresh();
    private final TestTopic refilled = TestTopic.fresh();
    private final TestTopic withoutMarker = TestTopic.fresh();
    private final TestTopic withoutEarlierCheckpoint = TestTopic.fresh();
    private final TestTopic withoutCheckpoints = TestTopic.fresh();
    private final TestTopic live = TestTopic.fresh();
    private final TestTopic withOldEpoch = TestTopic.fresh();
    private final Map<Path, Long> survivingBytes = new HashMap<>();
    private Node liveNode;
    private SourceWriter liveWriter;

    @BeforeAll
    void loseTheTails() throws IOException {
        for (TestTopic topic : List.of(plain, refilled, withoutMarker, withoutEarlierCheckpoint, withoutCheckpoints)) {
            try (Node node = Node.join(topic, "before")) {
                writeAndChooseCut(topic, node);
            }
        }
        liveNode = Node.join(live, "live");
        liveWriter = writeAndChooseCut(live, liveNode);
        try (Node node = Node.join(withOldEpoch, "before")) {
            SourceWriter writer = new Claim(node.log(), "edge").awaitGrant();
            Path transactionLog = broker.segment(new TopicPartition("__transaction_state", 0));
            survivingBytes.put(transactionLog, Files.size(transactionLog));
            range(0, 100).forEach(number -> append(writer, number, number + 1));
        }
        broker.stop();
        for (Map.Entry<Path, Long> segment : survivingBytes.entrySet()) {
            cut(segment.getKey(), segment.getValue());
        }
        broker.start();
    }

    @AfterAll
    void closeLiveNode() {
        liveNode.close();
    }

    /** Stores events 0 to 59 in six transactions. Unless the scenario says otherwise, only the first will survive. */
    private SourceWriter writeAndChooseCut(TestTopic topic, Node node) throws IOException {
        Path events = broker.segment(node.events("edge"));
        done(new Claim(node.log(), neighbour(node)).awaitGrant().append(entries(100, 101), Map.of("feed", "101")));
        long beforeFirst = Files.size(events);
        SourceWriter writer = new Claim(node.log(), "edge").awaitGrant();
        append(writer, 0, 10);
        long afterFirst = Files.size(events);
        append(writer, 10, 20);
        long insideSecond = Files.size(events) - MARKER_BYTES;
        // Reading waits for the marker of the second transaction.
        CheckpointRecord.readLatest(node.topics().brokers(), node.checkpoints("edge"));
        Path checkpoints = broker.segment(node.checkpoints("edge"));
        long checkpointsInsideSecond = Files.size(checkpoints) - MARKER_BYTES;
        for (int from = 20; from < 60; from += 10) {
            append(writer, from, from + 10);
        }
        if (topic == plain) {
            LogEntry update = new LogEntry(entry(0).xml(), entry(0).type(), EPOCH, EPOCH, "push", true);
            done(new Claim(node.log(), neighbours(node).get(1)).awaitGrant().append(List.of(update), Map.of()));
        }
        node.log().state().put(StateStore.POSITIONS, "pager", node.log().head().text());
        if (topic == withoutCheckpoints) {
            survivingBytes.put(checkpoints, checkpointsInsideSecond);
        } else if (topic == withoutMarker) {
            survivingBytes.put(events, insideSecond);
        } else {
            survivingBytes.put(events, topic == withoutEarlierCheckpoint ? beforeFirst : afterFirst);
        }
        return writer;
    }

    /** Cuts a segment short, and deletes the files that the broker derives from it. */
    private static void cut(Path segment, long size) throws IOException {
        try (FileChannel file = FileChannel.open(segment, StandardOpenOption.WRITE);
                Stream<Path> siblings = Files.list(segment.getParent())) {
            file.truncate(size);
            for (Path sibling : siblings.toList()) {
                if (sibling.toString().endsWith("index") || sibling.toString().endsWith(".snapshot")) {
                    Files.delete(sibling);
                }
            }
        }
    }

    @Test
    void theDeviceIsAskedAgainFromTheCheckpointBeforeTheLoss() throws IOException {
        try (Node node = Node.join(plain, "after")) {
            assertReplaysFromTen(node);
            assertThat(new Claim(node.log(), neighbour(node)).awaitGrant().checkpoint("feed"))
                    .contains("101");
            assertThat(node.stored(neighbour(node))).containsExactly("100");
        }
        try (Node node = Node.join(plain, "later")) {
            assertThat(new Claim(node.log(), "edge").awaitGrant().checkpoint("feed"))
                    .contains("70");
            assertThat(node.stored(neighbours(node).get(1)))
                    .as("a source of telemetry")
                    .containsExactly("events-missed");
            assertThat(node.log().status().warnings())
                    .singleElement()
                    .asString()
                    .contains("Kafka lost", "asked to replay: 1");
        }
    }

    @Test
    void theLossIsFoundEvenIfOtherEventsHaveTakenItsOffsets() throws IOException {
        try (ClusterTopics topics = Node.topics(refilled, Clock.systemUTC());
                Producer<byte[], byte[]> publisher = refilled.clients().producer("publisher", Map.of())) {
            TopicPartition partition = topics.layout().events(topics.layout().partitionOf("edge"));
            entries(0, 200)
                    .forEach(entry -> publisher.send(EventRecords.write(partition, "bundle", entry, Instant.now())));
        }
        try (Node node = Node.join(refilled, "after")) {
            assertReplaysFromTen(node);
        }
    }

    @Test
    void aTransactionThatLostItsMarkerIsAbortedAndReplayed() throws IOException {
        try (Node node = Node.join(withoutMarker, "after")) {
            assertReplaysFromTen(node);
        }
    }

    @Test
    void anOwnerThatOutlivesTheLossCommitsNothingOnTopOfIt() throws IOException {
        CompletableFuture<Position> next = liveWriter.append(entries(60, 70), Map.of("feed", "70"));
        assertThatThrownBy(() -> done(next)).hasCauseInstanceOf(RefusedException.class);
        Wait.that("the log asks to be opened again").until(liveNode.log()::isBroken);
        liveNode.close();
        liveNode = Node.join(live, "live");
        assertReplaysFromTen(liveNode);
    }

    @Test
    void withNoCheckpointToGoBackToTheLossIsAnnouncedOnce() throws IOException {
        for (String name : List.of("after", "later")) {
            try (Node node = Node.join(withoutEarlierCheckpoint, name)) {
                assertThat(new Claim(node.log(), "edge").awaitGrant().checkpoint("feed"))
                        .contains("60");
                assertThat(node.stored("edge")).containsExactly("events-missed");
                assertThat(node.stored(neighbour(node))).containsExactly("100");
            }
        }
    }

    @Test
    void afterLostCheckpointsTheEndOfTheFeedCoversAllItsEvents() throws IOException {
        try (Node node = Node.join(withoutCheckpoints, "after")) {
            SourceWriter writer = new Claim(node.log(), "edge").awaitGrant();
            assertThat(writer.checkpoint("feed")).contains("10");
            assertThat(read(
                                    node.log().read(node.log().tail(), source("edge")),
                                    writer.end("feed").orElseThrow())
                            .numbers())
                    .isEqualTo(range(0, 60));
            assertThat(node.log().status().warnings())
                    .singleElement()
                    .asString()
                    .contains("whose checkpoints Kafka lacks");
        }
    }

    @Test
    void writingGoesOnAfterKafkaHasLostTheEndOfItsTransactionLog() throws IOException {
        try (Node node = Node.join(withOldEpoch, "after")) {
            append(new Claim(node.log(), "edge").awaitGrant(), 100, 101);
            assertThat(readAll(node.log()).numbers()).isEqualTo(range(0, 101));
        }
    }

    /** Replays as the device would. A consumer that had read the lost events must get all that follows the loss. */
    private static void assertReplaysFromTen(Node node) throws IOException {
        SourceWriter writer = new Claim(node.log(), "edge").awaitGrant();
        assertThat(writer.checkpoint("feed")).contains("10");
        append(writer, 10, 70);
        assertThat(node.stored("edge"))
                .isEqualTo(range(0, 70).stream().map(String::valueOf).toList());
        Position saved = new Position(
                node.log().state().get(StateStore.POSITIONS, "pager").orElseThrow());
        assertThat(read(node.log(), saved, source("edge")).numbers()).isEqualTo(range(10, 70));
    }

    private static void append(SourceWriter writer, int from, int to) {
        List<LogEntry> collected = entries(from, to).stream()
                .map(entry ->
                        new LogEntry(entry.xml(), entry.type(), entry.eventTime(), entry.receivedTime(), "feed", false))
                .toList();
        done(writer.append(collected, Map.of("feed", String.valueOf(to))));
    }

    /** A source in the partition of {@code edge} that has been quiet since before the loss. */
    private static String neighbour(Node node) {
        return neighbours(node).get(0);
    }

    private static List<String> neighbours(Node node) {
        return range(0, 100).stream()
                .map(n -> "quiet-" + n)
                .filter(source -> node.events(source).equals(node.events("edge")))
                .toList();
    }
}
