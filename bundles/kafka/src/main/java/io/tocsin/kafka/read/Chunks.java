package io.tocsin.kafka.read;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The chunks that were added last, up to a weight. Thread-safe. */
final class Chunks {
    private final long capacity;
    private final List<NavigableMap<Long, Chunk>> byPartition;
    private final Deque<Chunk> byAge = new ArrayDeque<>();
    private long weight;

    Chunks(int partitions, long capacity) {
        this.capacity = capacity;
        byPartition = Stream.<NavigableMap<Long, Chunk>>generate(TreeMap::new)
                .limit(partitions)
                .toList();
    }

    synchronized void add(Chunk chunk) {
        byPartition.get(chunk.partition()).put(chunk.from(), chunk);
        byAge.add(chunk);
        weight += chunk.weight();
        while (weight > capacity) {
            Chunk oldest = byAge.remove();
            weight -= oldest.weight();
            byPartition.get(oldest.partition()).remove(oldest.from(), oldest);
        }
    }

    synchronized @Nullable Chunk at(int partition, long offset) {
        Map.Entry<Long, Chunk> before = byPartition.get(partition).floorEntry(offset);
        return before != null && offset < before.getValue().to() ? before.getValue() : null;
    }
}
