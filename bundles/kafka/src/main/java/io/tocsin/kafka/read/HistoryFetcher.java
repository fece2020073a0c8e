package io.tocsin.kafka.read;

import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.runtime.Deadlines;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Fetches the events that {@link HeadFollower} no longer has in memory. All readers share a small pool of consumers,
 * and a cache of what those fetched last.
 */
public final class HistoryFetcher implements AutoCloseable {
    private static final int MAX_CONSUMERS = 4;
    private static final long CACHE_BYTES = 64 << 20;
    private static final Duration POLL_TIMEOUT = Duration.ofMillis(100);

    /**
     * A consumer with its offset in each partition. Reading on from such an offset uses what the consumer has
     * prefetched.
     */
    private record PooledConsumer(Consumer<byte[], byte[]> consumer, Map<Integer, Long> offsets) {}

    private final ClusterTopics topics;
    private final List<TopicPartition> partitions;
    private final ChunkCache fetched;
    private final Semaphore permits = new Semaphore(MAX_CONSUMERS, true);
    private final Deque<PooledConsumer> idle = new ConcurrentLinkedDeque<>();
    private volatile boolean closed;

    public HistoryFetcher(ClusterTopics topics) {
        this.topics = topics;
        partitions = topics.layout().allEvents();
        fetched = new ChunkCache(partitions.size(), CACHE_BYTES);
    }

    @Nullable
    PartitionChunk cached(int partition, long offset) {
        return fetched.at(partition, offset);
    }

    /**
     * Returns a chunk for each of the given partitions, starting at the offset given for it.
     *
     * @throws OffsetOutOfRangeException if Kafka does not have one of the offsets
     */
    List<PartitionChunk> fetch(Map<Integer, Long> wanted) throws IOException {
        permits.acquireUninterruptibly();
        PooledConsumer pooled = idle.pollFirst();
        try {
            checkUsable();
            pooled = pooled != null ? pooled : open();
            List<PartitionChunk> chunks = fetch(pooled, new HashMap<>(wanted));
            idle.addFirst(pooled);
            pooled = null;
            return chunks;
        } catch (OffsetOutOfRangeException e) {
            throw e;
        } catch (KafkaException e) {
            throw topics.brokers().toIoException(e);
        } finally {
            permits.release();
            if (pooled != null) {
                discard(pooled);
            }
        }
    }

    private PooledConsumer open() {
        // The wait is short, because a prefetch that waits at the end of a partition delays the next fetch.
        Consumer<byte[], byte[]> consumer = topics.clients()
                .consumer("past", Map.of("max.partition.fetch.bytes", 64 << 10, "fetch.max.wait.ms", 5));
        consumer.assign(partitions);
        partitions.forEach(partition -> consumer.seek(partition, 0));
        consumer.pause(partitions);
        return new PooledConsumer(consumer, new HashMap<>());
    }

    private List<PartitionChunk> fetch(PooledConsumer pooled, Map<Integer, Long> wanted) throws IOException {
        wanted.forEach((partition, offset) -> {
            if (!offset.equals(pooled.offsets.put(partition, offset))) {
                pooled.consumer.seek(partitions.get(partition), offset);
            }
            pooled.consumer.resume(List.of(partitions.get(partition)));
        });
        List<PartitionChunk> chunks = new ArrayList<>();
        long deadline = Deadlines.after(KafkaClientFactory.TIMEOUT);
        while (!wanted.isEmpty()) {
            checkUsable();
            if (Deadlines.isPast(deadline)) {
                throw topics.brokers().toIoException(new TimeoutException());
            }
            ConsumerRecords<byte[], byte[]> records = pooled.consumer.poll(POLL_TIMEOUT);
            records.nextOffsets().forEach((each, next) -> {
                Long from = wanted.get(each.partition());
                if (from != null && next.offset() > from) {
                    PartitionChunk chunk =
                            PartitionChunk.of(each.partition(), from, next.offset(), records.records(each));
                    chunks.add(chunk);
                    fetched.add(chunk);
                    wanted.remove(each.partition());
                    pooled.offsets.put(each.partition(), next.offset());
                    pooled.consumer.pause(List.of(each));
                }
            });
        }
        return chunks;
    }

    private void checkUsable() throws IOException {
        if (closed) {
            throw new IOException("the log is closed");
        }
        topics.brokers().checkReachable();
    }

    private static void discard(PooledConsumer pooled) {
        pooled.consumer.close(CloseOptions.timeout(Duration.ZERO));
    }

    @Override
    public void close() {
        closed = true;
        permits.acquireUninterruptibly(MAX_CONSUMERS);
        idle.forEach(HistoryFetcher::discard);
        idle.clear();
        permits.release(MAX_CONSUMERS);
    }
}
