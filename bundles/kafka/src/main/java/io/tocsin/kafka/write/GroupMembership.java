package io.tocsin.kafka.write;

import io.tocsin.kafka.client.KafkaFutures;
import io.tocsin.kafka.read.HeadFollower;
import io.tocsin.kafka.run.KafkaThreads;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.TopicLayout;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps this node in the cluster's consumer group, and runs a {@link PartitionWriter} for each partition that the group
 * assigns to it. The group only distributes the partitions; its consumer reads nothing. It uses the classic group
 * protocol, because only there may a client choose its session timeout.
 */
public final class GroupMembership implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(GroupMembership.class);
    private static final Duration POLL_TIMEOUT = Duration.ofMillis(100);
    private static final Duration RETRY_DELAY = Duration.ofSeconds(1);

    /** How long a handover waits for the remaining appends to be written. */
    private static final Duration HANDOVER_TIMEOUT = Duration.ofSeconds(10);

    private final ClusterTopics topics;
    private final HeadFollower head;
    private final PartitionClaims claims;
    private final Consumer<byte[], byte[]> consumer;
    private final Map<Integer, PartitionWriter> writers = new ConcurrentHashMap<>();
    private final Queue<CompletableFuture<Boolean>> membershipChecks = new ConcurrentLinkedQueue<>();
    private final Thread thread = KafkaThreads.named("member", this::run);
    private volatile Optional<String> problem = Optional.empty();
    private volatile boolean closed;

    public GroupMembership(ClusterTopics topics, HeadFollower head, PartitionClaims claims, Duration sessionTimeout) {
        this.topics = topics;
        this.head = head;
        this.claims = claims;
        int timeout = (int) sessionTimeout.toMillis();
        consumer = topics.clients()
                .consumer(
                        "member",
                        Map.of(
                                "group.id", topics.layout().name(),
                                "session.timeout.ms", timeout,
                                // Members hear of a rebalance only in the answer to a heartbeat.
                                "heartbeat.interval.ms", Math.min(500, timeout / 3),
                                "partition.assignment.strategy", CooperativeStickyAssignor.class.getName(),
                                "auto.offset.reset", "latest"));
        consumer.subscribe(List.of(TopicLayout.checkpointsOf(topics.layout().name())), new RebalanceListener());
        thread.start();
    }

    /** Returns why this node cannot join the group, or cannot write one of its partitions. */
    public Optional<String> problem() {
        return problem.or(() -> writers.values().stream()
                .flatMap(writer -> writer.problem().stream())
                .findFirst());
    }

    private void run() {
        try {
            while (!closed) {
                pollGroup();
            }
        } finally {
            release(List.copyOf(writers.keySet()));
            Duration closeTimeout = topics.brokers().outage().isPresent() ? Duration.ZERO : RETRY_DELAY;
            consumer.close(CloseOptions.timeout(closeTimeout));
        }
    }

    private void pollGroup() {
        try {
            consumer.poll(POLL_TIMEOUT);
            answerMembershipChecks();
        } catch (RuntimeException | OutOfMemoryError e) {
            problem = Optional.of("cannot join the group: " + topics.clients().describe(e));
            LockSupport.parkNanos(RETRY_DELAY.toNanos());
        }
    }

    /**
     * Tells the writers that asked whether this node is still in the group. It finds out by committing an offset, which
     * Kafka accepts only from a current member. The offset itself means nothing.
     */
    private void answerMembershipChecks() {
        List<CompletableFuture<Boolean>> checks = Stream.generate(membershipChecks::poll)
                .takeWhile(Objects::nonNull)
                .toList();
        if (checks.isEmpty()) {
            return;
        }
        boolean member = !consumer.assignment().isEmpty() && canCommit();
        checks.forEach(check -> check.complete(member));
    }

    private boolean canCommit() {
        try {
            consumer.commitSync(Map.of(consumer.assignment().iterator().next(), new OffsetAndMetadata(0)), RETRY_DELAY);
            return true;
        } catch (KafkaException e) {
            LOG.debug("The group does not confirm this node", e);
            return false;
        }
    }

    private boolean isMember() {
        CompletableFuture<Boolean> check = new CompletableFuture<>();
        membershipChecks.add(check);
        try {
            return KafkaFutures.await(check);
        } catch (IOException e) {
            return false;
        }
    }

    private void release(Collection<Integer> partitions) {
        List<PartitionWriter> leaving = partitions.stream()
                .map(writers::remove)
                .filter(Objects::nonNull)
                .toList();
        leaving.forEach(PartitionWriter::release);
        membershipChecks.forEach(check -> check.complete(false));
        long deadline = Deadlines.after(topics.brokers().outage().isPresent() ? Duration.ZERO : HANDOVER_TIMEOUT);
        leaving.forEach(writer -> writer.awaitEnd(deadline));
    }

    /**
     * Writes the waiting appends, denies the claims and leaves the group, so that the other nodes take over at once.
     */
    @Override
    public void close() {
        closed = true;
        LockSupport.unpark(thread);
        Threads.stop(thread, Deadlines.after(HANDOVER_TIMEOUT.multipliedBy(3)));
    }

    private final class RebalanceListener implements ConsumerRebalanceListener {
        @Override
        public void onPartitionsAssigned(Collection<TopicPartition> assigned) {
            problem = Optional.empty();
            consumer.pause(assigned);
            for (TopicPartition each : assigned) {
                consumer.seek(each, 0);
                if (each.partition() < topics.layout().partitions()) {
                    writers.computeIfAbsent(
                            each.partition(),
                            partition -> new PartitionWriter(
                                    topics, head, claims, partition, GroupMembership.this::isMember));
                }
            }
            LOG.info(
                    "This node owns the partitions {} of {}",
                    new TreeSet<>(writers.keySet()),
                    topics.layout().name());
        }

        @Override
        public void onPartitionsRevoked(Collection<TopicPartition> revoked) {
            release(revoked.stream().map(TopicPartition::partition).toList());
        }
    }
}
