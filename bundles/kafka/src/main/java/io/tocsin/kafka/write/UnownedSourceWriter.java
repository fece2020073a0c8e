package io.tocsin.kafka.write;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.kafka.read.HeadFollower;
import io.tocsin.kafka.run.KafkaThreads;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.EventRecords;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;

/**
 * Appends events for sources that nobody owns, such as those of bundles. Any node may write them and they have no
 * checkpoints, so no transaction is needed. The producer is idempotent, so a retry stores nothing twice.
 */
public final class UnownedSourceWriter implements AutoCloseable {
    private static final long MAX_WAITING_BYTES = 64 << 20;

    private final ClusterTopics topics;
    private final HeadFollower head;
    private final Producer<byte[], byte[]> producer;
    private final ExecutorService sender =
            Executors.newSingleThreadExecutor(work -> KafkaThreads.named("publisher", work));
    private final Queue<PartitionAppend> unsent = new ConcurrentLinkedQueue<>();
    private long waitingBytes;

    public UnownedSourceWriter(ClusterTopics topics, HeadFollower head) {
        this.topics = topics;
        this.head = head;
        producer = topics.clients().producer("publisher", Map.of());
    }

    public synchronized CompletableFuture<Position> append(String source, List<LogEntry> entries) {
        PartitionAppend append = PartitionAppend.of(source, entries, Map.of());
        if (sender.isShutdown()) {
            return PartitionAppend.refusal("the log is closed");
        }
        if (waitingBytes > MAX_WAITING_BYTES) {
            return PartitionAppend.refusal("too many events wait for Kafka"
                    + topics.brokers().outage().map(": "::concat).orElse(""));
        }
        if (append.isEmpty()) {
            return CompletableFuture.completedFuture(head.position());
        }
        long size = append.memorySize();
        waitingBytes += size;
        unsent.add(append);
        sender.execute(() -> send(append));
        return append.result().whenComplete((position, failure) -> free(size));
    }

    private synchronized void free(long size) {
        waitingBytes -= size;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback completes the append.
    private void send(PartitionAppend append) {
        TopicPartition to = topics.layout().events(topics.layout().partitionOf(append.source()));
        AtomicInteger outstanding = new AtomicInteger(append.entries().size());
        Callback callback = (stored, failure) -> {
            if (failure != null) {
                append.refuse(topics.clients().describe(failure));
            } else if (outstanding.decrementAndGet() == 0) {
                head.completeAt(to.partition(), stored.offset() + 1, append.result());
            }
        };
        try {
            Instant now = topics.clock().instant();
            topics.clockSkew().recordSkew(to.partition(), append.entries(), now);
            for (LogEntry entry : append.entries()) {
                if (!append.result().isDone()) {
                    producer.send(EventRecords.write(to, append.source(), entry, now), callback);
                }
            }
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            append.refuse(topics.clients().describe(e));
        } finally {
            unsent.poll();
        }
    }

    @Override
    public void close() {
        synchronized (this) {
            sender.shutdown();
        }
        Duration timeout = topics.brokers().outage().isPresent() ? Duration.ZERO : KafkaClientFactory.TIMEOUT;
        Threads.stop(sender, Deadlines.after(timeout));
        producer.close(timeout);
        unsent.forEach(append -> append.refuse("the log is closed"));
    }
}
