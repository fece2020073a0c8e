package io.tocsin.kafka.read;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.kafka.run.KafkaThreads;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.PartitionOffsets;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads every event that any node commits, on one thread, and keeps the newest in memory for this node's subscribers.
 * The offsets that it has reached are the head of the log. An append completes only when the head has passed it.
 */
public final class HeadFollower implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HeadFollower.class);
    private static final long CACHE_BYTES = 32 << 20;
    private static final Duration POLL_TIMEOUT = Duration.ofSeconds(1);

    private record Head(PartitionOffsets reached, Position position) {}

    private record Waiter(long offset, CompletableFuture<Position> result) {}

    private final ClusterTopics topics;
    private final List<TopicPartition> partitions;
    private final Consumer<byte[], byte[]> consumer;
    private final ChunkCache recent;
    private final List<Queue<Waiter>> waiters;
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private final AtomicLong events = new AtomicLong();
    private final AtomicLong foreign = new AtomicLong();
    private final Thread thread = KafkaThreads.named("head", this::run);
    private volatile Head head;
    private volatile Optional<String> problem = Optional.empty();
    private volatile boolean truncated;
    private volatile boolean closed;

    public HeadFollower(ClusterTopics topics) throws IOException {
        this.topics = topics;
        partitions = topics.layout().allEvents();
        recent = new ChunkCache(partitions.size(), CACHE_BYTES);
        waiters = Stream.<Queue<Waiter>>generate(ArrayDeque::new)
                .limit(partitions.size())
                .toList();
        consumer = topics.clients()
                .consumer("head", Map.of("max.partition.fetch.bytes", 256 << 10, "fetch.max.bytes", 2 << 20));
        try {
            Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
            consumer.assign(partitions);
            ends.forEach(consumer::seek);
            PartitionOffsets reached =
                    topics.offsetsAt(partitions.stream().mapToLong(ends::get).toArray());
            head = new Head(reached, reached.position());
        } catch (KafkaException e) {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
            throw topics.brokers().toIoException(e);
        }
        thread.start();
    }

    public PartitionOffsets current() {
        return head.reached;
    }

    public Position position() {
        return head.position;
    }

    public Registration onAdvance(Runnable listener) {
        listeners.add(listener);
        return () -> listeners.remove(listener);
    }

    /**
     * Completes {@code result} once the partition can be read up to the offset. The results of one partition complete
     * in the order of the calls.
     */
    public void completeAt(int partition, long offset, CompletableFuture<Position> result) {
        Queue<Waiter> queue = waiters.get(partition);
        synchronized (queue) {
            queue.add(new Waiter(offset, result));
        }
        completeWaiters(partition);
    }

    /** Returns how many events it has read since it started. */
    public long eventCount() {
        return events.get();
    }

    /** Returns how many of the records that it read were written by something other than a node. */
    public long foreignRecords() {
        return foreign.get();
    }

    public Optional<String> problem() {
        return problem;
    }

    /** Whether Kafka has lost records that were read here. The head cannot move back, so the log must be reopened. */
    public boolean isTruncated() {
        return truncated;
    }

    /** Tells this that Kafka has lost records which it may have read. */
    public void markTruncated() {
        truncated = true;
    }

    @Nullable
    PartitionChunk recent(int partition, long offset) {
        return recent.at(partition, offset);
    }

    private void run() {
        while (!closed && !truncated) {
            try {
                if (problem.isPresent()) {
                    rewindToHead();
                }
                pollOnce();
                problem = Optional.empty();
            } catch (WakeupException e) {
                return;
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                problem = Optional.of(topics.clients().describe(e));
                LockSupport.parkNanos(POLL_TIMEOUT.toNanos());
            }
        }
    }

    /** A failure may have come after the consumer had returned records. Going on from there would skip them. */
    private void rewindToHead() {
        long[] offsets = current().offsets();
        partitions.forEach(partition -> consumer.seek(partition, offsets[partition.partition()]));
    }

    private void pollOnce() throws IOException {
        PartitionOffsets before = current();
        long[] offsets = before.offsets().clone();
        long written = before.written();
        try {
            ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL_TIMEOUT);
            for (var next : records.nextOffsets().entrySet()) {
                int partition = next.getKey().partition();
                List<ConsumerRecord<byte[], byte[]>> fetched = records.records(next.getKey());
                if (next.getValue().offset() > offsets[partition]) {
                    cache(
                            PartitionChunk.of(
                                    partition,
                                    offsets[partition],
                                    next.getValue().offset(),
                                    fetched),
                            fetched.size());
                    offsets[partition] = next.getValue().offset();
                }
                written = fetched.isEmpty()
                        ? written
                        : Math.max(written, fetched.get(fetched.size() - 1).timestamp());
            }
        } catch (OffsetOutOfRangeException e) {
            skipRemoved(e.partitions(), offsets);
        }
        if (!Arrays.equals(offsets, before.offsets())) {
            moveTo(before.at(written, offsets));
        }
    }

    private void cache(PartitionChunk chunk, int records) {
        recent.add(chunk);
        events.addAndGet(chunk.events().size());
        int foreignCount = records - chunk.events().size();
        if (foreignCount > 0 && foreign.getAndAdd(foreignCount) == 0) {
            LOG.warn(
                    "Something other than Tocsin writes to {}; its records are skipped",
                    partitions.get(chunk.partition()));
        }
    }

    /**
     * Moves past records that retention removed before they were read. No chunk covers them, so a reader will ask Kafka
     * and report the gap. An offset that is missing for any other reason means that Kafka has lost records.
     */
    private void skipRemoved(Set<TopicPartition> lost, long[] offsets) throws IOException {
        long[] starts = topics.starts();
        for (TopicPartition each : lost) {
            int partition = each.partition();
            if (starts[partition] <= offsets[partition]) {
                markTruncated();
            }
            offsets[partition] = Math.max(offsets[partition], starts[partition]);
            consumer.seek(each, offsets[partition]);
        }
    }

    private void moveTo(PartitionOffsets reached) {
        head = new Head(reached, reached.position());
        for (Runnable listener : listeners) {
            try {
                listener.run();
            } catch (RuntimeException e) {
                LOG.error("A listener of the log failed", e);
            }
        }
        IntStream.range(0, waiters.size()).forEach(this::completeWaiters);
    }

    /**
     * A waiting append is committed already. So when the log closes it counts as stored even if it has not been read
     * back, unless Kafka has lost records.
     */
    private void completeWaiters(int partition) {
        Queue<Waiter> queue = waiters.get(partition);
        synchronized (queue) {
            PartitionOffsets reached = current();
            while (!queue.isEmpty() && (closed || queue.element().offset <= reached.offsets()[partition])) {
                Waiter waiter = queue.remove();
                if (truncated) {
                    waiter.result.completeExceptionally(new RefusedException(
                            RefusedException.Reason.UNAVAILABLE, "Kafka has lost records, perhaps these too"));
                } else {
                    waiter.result.complete(
                            reached.with(partition, waiter.offset).position());
                }
            }
        }
    }

    @Override
    public void close() {
        closed = true;
        consumer.wakeup();
        LockSupport.unpark(thread);
        Threads.stop(thread, Deadlines.after(POLL_TIMEOUT));
        IntStream.range(0, waiters.size()).forEach(this::completeWaiters);
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
