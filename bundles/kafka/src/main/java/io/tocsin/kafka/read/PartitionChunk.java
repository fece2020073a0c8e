package io.tocsin.kafka.read;

import io.tocsin.kafka.topics.EventRecords;
import io.tocsin.kafka.topics.KafkaEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * All the events of one partition from one offset up to another. The offsets in that range that have no event belong to
 * transaction markers, aborted records, or records that other programs wrote.
 */
record PartitionChunk(int partition, long from, long to, List<KafkaEvent> events, long memorySize) {
    private static final int OVERHEAD = 192;

    static PartitionChunk of(int partition, long from, long to, List<ConsumerRecord<byte[], byte[]>> records) {
        List<KafkaEvent> events = new ArrayList<>(records.size());
        long memorySize = OVERHEAD;
        for (ConsumerRecord<byte[], byte[]> record : records) {
            Optional<KafkaEvent> event = EventRecords.read(record);
            if (event.isPresent()) {
                events.add(event.get());
                memorySize += KafkaEvent.memorySize(event.get().entry());
            }
        }
        return new PartitionChunk(partition, from, to, events, memorySize);
    }

    /** Returns the index of the first event at or after an offset. */
    int indexOf(long offset) {
        int low = 0;
        int high = events.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (events.get(middle).offset() < offset) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
