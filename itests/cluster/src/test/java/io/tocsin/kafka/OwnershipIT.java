package io.tocsin.kafka;

import static io.tocsin.store.contract.Logs.EPOCH;
import static io.tocsin.store.contract.Logs.done;
import static io.tocsin.store.contract.Logs.entries;
import static io.tocsin.store.contract.Logs.entry;
import static io.tocsin.store.contract.Logs.range;
import static io.tocsin.store.contract.Logs.readAll;
import static io.tocsin.store.contract.Logs.source;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.harness.Wait;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.kafka.topics.CheckpointRecord;
import io.tocsin.kafka.topics.EventRecords;
import io.tocsin.kafka.topics.TableKey;
import io.tocsin.store.contract.Logs;
import io.tocsin.store.contract.Logs.Claim;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** Tests who may write a source, and what happens to its appends when the owner changes or Kafka fails. */
class OwnershipIT {
    private final TestTopic topic = TestTopic.fresh();

    @Test
    void nodesShareTheSourcesAndOneThatLeavesHandsOverAllItWrote() throws IOException {
        List<String> sources = range(0, 12).stream().map(n -> "edge-" + n).toList();
        try (Node first = Node.join(topic, "first")) {
            Map<String, Claim> staying = new HashMap<>();
            sources.forEach(source -> staying.put(source, new Claim(first.log(), source)));
            staying.values().forEach(claim -> done(claim.awaitGrant().append(entries(0, 5), Map.of("feed", "5"))));

            List<String> moved = new ArrayList<>();
            try (Node second = Node.join(topic, "second")) {
                Map<String, Claim> joining = new HashMap<>();
                sources.forEach(source -> joining.put(source, new Claim(second.log(), source)));
                Wait.that("each node knows the owners of the sources that it lacks")
                        .until(() -> sources.stream()
                                        .allMatch(source -> joining.get(source)
                                                                .denials
                                                                .contains("first")
                                                        && joining.get(source)
                                                                .grants
                                                                .isEmpty()
                                                || staying.get(source).denials.contains("second"))
                                && sources.stream()
                                        .anyMatch(source ->
                                                staying.get(source).denials.contains("second")));
                sources.stream()
                        .filter(source -> staying.get(source).denials.contains("second"))
                        .forEach(moved::add);
                assertThat(moved).hasSizeBetween(1, sources.size() - 1);
                for (String source : moved) {
                    SourceWriter writer = joining.get(source).awaitGrant();
                    assertThat(writer.owner()).isEqualTo("second");
                    assertThat(writer.checkpoint("feed")).contains("5");
                    writer.append(entries(5, 10), Map.of("feed", "10"));
                }
            }
            for (String source : moved) {
                assertThat(staying.get(source).awaitGrant().checkpoint("feed")).contains("10");
                assertThat(readAll(first.log()).numbers(source)).isEqualTo(range(0, 10));
            }
        }
    }

    @Test
    void anOwnerThatAnotherHasWrittenPastStoresNothingMoreAndLearnsTheNewCheckpoint() throws IOException {
        try (Node node = Node.join(topic, "stale")) {
            Claim claim = new Claim(node.log(), "edge");
            SourceWriter stale = claim.awaitGrant();
            done(stale.append(entries(0, 3), Map.of("feed", "3")));
            claim.denials.clear();

            try (Producer<byte[], byte[]> rival = fence(node, "edge", 3)) {
                int partition = node.topics().layout().partitionOf("edge");
                rival.send(new TableKey("edge", "feed")
                        .write(node.topics().layout().checkpoints(partition), "4"));
                rival.send(
                        new TableKey("", "stamp").write(node.topics().layout().checkpoints(partition), "rival 1"));
                rival.commitTransaction();
            }

            assertThatThrownBy(() -> done(stale.append(entries(3, 6), Map.of("feed", "6"))))
                    .hasCauseInstanceOf(RefusedException.class);
            claim.awaitDenial();
            assertThat(claim.awaitGrant().checkpoint("feed")).contains("4");
            assertThat(stale.append(entries(6, 7), Map.of())).isCompletedExceptionally();
            assertThat(readAll(node.log()).numbers()).isEqualTo(range(0, 4));
        }
    }

    @Test
    void anOwnerThatIsFencedByOneWhoCommitsNothingGoesOnWithoutLossOrRepeat() throws IOException {
        try (Node node = Node.join(topic, "rightful")) {
            Claim claim = new Claim(node.log(), "edge");
            SourceWriter writer = claim.awaitGrant();
            claim.denials.clear();
            CompletableFuture<Position> last = writer.append(entries(0, 1), Map.of());
            int next = 1;
            for (int round = 0; round < 3; round++) {
                done(last);
                CompletableFuture<Void> rival =
                        CompletableFuture.runAsync(() -> fence(node, "edge", -1).close(Duration.ZERO));
                for (int limit = next + 2000; !rival.isDone() && next < limit; next++) {
                    last = writer.append(entries(next, next + 1), Map.of("feed", "after " + next));
                }
                done(rival);
                last = writer.append(entries(next, ++next), Map.of());
            }
            done(last);
            assertThat(readAll(node.log()).numbers()).isEqualTo(range(0, next));
            assertThat(claim.denials).isEmpty();
        }
    }

    @Test
    void aCommitWhoseAnswerWasLostIsFoundByItsStampAndNotRepeated() throws IOException {
        try (Node node = Node.join(topic, "unsure")) {
            SourceWriter writer = new Claim(node.log(), "edge").awaitGrant();
            done(writer.append(entries(0, 1), Map.of()));

            // Leaves Kafka as the owner's second commit would, and makes that commit fail for the owner.
            TopicPartition checkpoints =
                    node.topics().layout().checkpoints(node.topics().layout().partitionOf("edge"));
            TableKey stampKey = new TableKey("", "stamp");
            String stamp = CheckpointRecord.readLatest(node.topics().brokers(), checkpoints)
                    .get(stampKey)
                    .text();
            try (Producer<byte[], byte[]> twin = fence(node, "edge", 1)) {
                twin.send(stampKey.write(checkpoints, stamp.replace(" 1", " 2")));
                twin.send(new TableKey("edge", "feed").write(checkpoints, "2"));
                twin.commitTransaction();
            }

            done(writer.append(entries(1, 2), Map.of("feed", "2")));
            assertThat(writer.checkpoint("feed")).contains("2");
            done(writer.append(entries(2, 3), Map.of()));
            assertThat(readAll(node.log()).numbers()).isEqualTo(range(0, 3));
        }
    }

    @Test
    void anOwnerThatIsFrozenBeforeItsCommitUntilKafkaAbortsWritesItsEventsOnceAfterwards() throws IOException {
        Map<String, String> pausing =
                Map.of("interceptor.classes", ProducerPause.class.getName(), "transaction.timeout.ms", "3000");
        try (Node node = Node.join(topic, "frozen", pausing)) {
            SourceWriter writer = new Claim(node.log(), "edge").awaitGrant();
            done(writer.append(entries(0, 1), Map.of()));
            String id = topic.name() + ".owner." + node.events("edge").partition();
            CompletableFuture<String> problemDuringRetry = new CompletableFuture<>();
            ProducerPause.ACTIONS.add(() -> Wait.that("Kafka aborts the transaction")
                    .until(() -> topic.broker()
                                    .admin()
                                    .describeTransactions(List.of(id))
                                    .description(id)
                                    .get()
                                    .state()
                            == TransactionState.COMPLETE_ABORT));
            ProducerPause.ACTIONS.add(() ->
                    problemDuringRetry.complete(node.log().status().problem().orElse("")));

            done(writer.append(entries(1, 3), Map.of()));

            // Kafka 4.4 answers this commit with an InvalidTxnStateException, rather than with the usual fencing.
            assertThat(done(problemDuringRetry)).contains("Kafka ended this node's transaction");
            assertThat(readAll(node.log()).numbers()).isEqualTo(range(0, 3));
            assertThat(readAll(node.log()).gaps()).isEmpty();
        }
    }

    @Test
    void appendsWaitForABrokerThatRestartsAndTheStatusSaysSo() throws IOException {
        try (Node node = Node.join(topic, "patient")) {
            SourceWriter writer = new Claim(node.log(), "edge").awaitGrant();
            done(node.log().append("bundle", entries(0, 1)));
            CompletableFuture<Void> stopping = CompletableFuture.runAsync(topic.broker()::stop);
            List<CompletableFuture<Position>> results = new ArrayList<>();
            Wait.that("the outage shows").pollInterval(Duration.ofMillis(5)).until(() -> {
                int next = results.size() / 2;
                results.add(writer.append(entries(next, next + 1), Map.of("feed", "after " + next)));
                results.add(node.log().append("bundle", entries(next + 1, next + 2)));
                return node.log()
                        .status()
                        .problem()
                        .orElse("")
                        .equals("Kafka at " + topic.broker().address() + " does not answer");
            });
            done(stopping);
            assertThat(results.subList(results.size() - 2, results.size())).noneMatch(CompletableFuture::isDone);

            topic.broker().start();
            results.forEach(Logs::done);
            Wait.that("the outage is over")
                    .until(() -> node.log().status().problem().isEmpty());
            assertThat(readAll(node.log()).numbers("edge")).isEqualTo(range(0, results.size() / 2));
            assertThat(readAll(node.log()).numbers("bundle")).isEqualTo(range(0, results.size() / 2 + 1));
        }
    }

    @Test
    void anEventThatTheTopicFindsTooLargeWaitsUntilItsLimitIsRaised() throws IOException {
        try (Node node = Node.join(topic, "only")) {
            SourceWriter writer = new Claim(node.log(), "edge").awaitGrant();
            topic.set("max.message.bytes", "1000");
            Wait.that("the limit holds")
                    .until(() -> node.log()
                            .append("probe", List.of(entry(0, EPOCH, 1 << 20)))
                            .handle((place, refusal) -> refusal != null)
                            .join());

            CompletableFuture<Position> large =
                    writer.append(List.of(entry(0), entry(1, EPOCH, 1 << 20), entry(2)), Map.of());
            Wait.that("the status names the limit")
                    .until(() -> node.log().status().problem().orElse("").contains("max.message.bytes"));
            topic.set("max.message.bytes", "2000000");
            done(large);
            assertThat(readAll(node.log()).numbers("edge")).isEqualTo(range(0, 3));
        }
    }

    /** Does what a node does that takes the source's partition, up to an open transaction with one event. */
    private Producer<byte[], byte[]> fence(Node node, String source, int number) {
        int partition = node.topics().layout().partitionOf(source);
        Producer<byte[], byte[]> rival =
                topic.clients().producer("rival", Map.of("transactional.id", topic.name() + ".owner." + partition));
        rival.initTransactions();
        rival.beginTransaction();
        rival.send(EventRecords.write(node.topics().layout().events(partition), source, entry(number), Instant.now()));
        rival.flush();
        return rival;
    }
}
