package io.tocsin.kafka.read;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.kafka.topics.KafkaEvent;
import io.tocsin.kafka.topics.PartitionOffsets;
import java.util.Arrays;

/** The way that a reader took through one page. An event's position is worked out from it only if someone asks. */
final class PagePositions {
    private final PartitionOffsets start;
    private int[] partitions = new int[16];
    private long[] offsets = new long[16];
    private int steps;

    PagePositions(PartitionOffsets start) {
        this.start = start;
    }

    /** The event as the next one of the page. */
    LoggedEvent pass(int partition, KafkaEvent event) {
        if (steps == offsets.length) {
            partitions = Arrays.copyOf(partitions, steps * 2);
            offsets = Arrays.copyOf(offsets, steps * 2);
        }
        partitions[steps] = partition;
        offsets[steps] = event.offset() + 1;
        return new Passed(event, ++steps);
    }

    private final class Passed implements LoggedEvent {
        private final KafkaEvent event;
        private final int stepsTaken;

        Passed(KafkaEvent event, int stepsTaken) {
            this.event = event;
            this.stepsTaken = stepsTaken;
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
            for (int step = 0; step < stepsTaken; step++) {
                reached[partitions[step]] = offsets[step];
            }
            return start.at(event.written(), reached).position();
        }
    }
}
