package io.tocsin.kafka.read;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps the most recently added chunks of events in memory, up to a number of bytes. It is thread-safe. */
final class ChunkCache {
    private final long maxBytes;
    private final List<NavigableMap<Long, PartitionChunk>> byPartition;
    private final Deque<PartitionChunk> byAge = new ArrayDeque<>();
    private long usedBytes;

    ChunkCache(int partitions, long maxBytes) {
        this.maxBytes = maxBytes;
        byPartition = Stream.<NavigableMap<Long, PartitionChunk>>generate(TreeMap::new)
                .limit(partitions)
                .toList();
    }

    synchronized void add(PartitionChunk chunk) {
        byPartition.get(chunk.partition()).put(chunk.from(), chunk);
        byAge.add(chunk);
        usedBytes += chunk.memorySize();
        while (usedBytes > maxBytes) {
            PartitionChunk oldest = byAge.remove();
            usedBytes -= oldest.memorySize();
            byPartition.get(oldest.partition()).remove(oldest.from(), oldest);
        }
    }

    synchronized @Nullable PartitionChunk at(int partition, long offset) {
        Map.Entry<Long, PartitionChunk> before = byPartition.get(partition).floorEntry(offset);
        return before != null && offset < before.getValue().to() ? before.getValue() : null;
    }
}
