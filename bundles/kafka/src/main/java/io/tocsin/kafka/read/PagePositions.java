package io.tocsin.kafka.read;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.kafka.topics.KafkaEvent;
import io.tocsin.kafka.topics.PartitionOffsets;
import java.util.Arrays;

/**
 * Records the partition and offset of each event of a page. A position holds an offset for every partition, so it is
 * costly, and is only computed for an event when someone asks for it.
 */
final class PagePositions {
    private final PartitionOffsets start;
    private int[] partitions = new int[16];
    private long[] offsets = new long[16];
    private int count;

    PagePositions(PartitionOffsets start) {
        this.start = start;
    }

    /** Adds an event as the next one of the page. */
    LoggedEvent add(int partition, KafkaEvent event) {
        if (count == offsets.length) {
            partitions = Arrays.copyOf(partitions, count * 2);
            offsets = Arrays.copyOf(offsets, count * 2);
        }
        partitions[count] = partition;
        offsets[count] = event.offset() + 1;
        return new PageEvent(event, ++count);
    }

    private final class PageEvent implements LoggedEvent {
        private final KafkaEvent event;
        private final int eventCount;

        PageEvent(KafkaEvent event, int eventCount) {
            this.event = event;
            this.eventCount = eventCount;
        }

        @Override
        public String source() {
            return event.source();
        }

        @Override
        public LogEntry entry() {
            return event.entry();
        }

        @Override
        public Position position() {
            long[] reached = start.offsets().clone();
            for (int index = 0; index < eventCount; index++) {
                reached[partitions[index]] = offsets[index];
            }
            return start.at(event.written(), reached).position();
        }
    }
}
