package io.tocsin.kafka.topics;

import io.tocsin.kafka.client.Clients;
import io.tocsin.kafka.client.Topic;
import java.io.IOException;
import java.time.Clock;
import org.apache.kafka.clients.admin.OffsetSpec;

/** The open topics of a cluster, as all parts of a node's log share them. */
public record Topics(Brokers brokers, SharedState state, Charter charter, Leads leads, Clock clock)
        implements AutoCloseable {

    /** Creates the topics that are missing. */
    public static Topics open(Clients clients, Topic events, Clock clock) throws IOException {
        Brokers brokers = new Brokers(clients);
        SharedState state = null;
        try {
            Charter.prepare(brokers.admin(), events);
            state = new SharedState(brokers, events.name());
            Charter charter = Charter.establish(brokers.admin(), state, events, clock);
            return new Topics(brokers, state, charter, new Leads(state), clock);
        } catch (IOException | RuntimeException e) {
            try (brokers;
                    SharedState opened = state) {
                throw e;
            }
        }
    }

    public Layout layout() {
        return charter.layout();
    }

    public Clients clients() {
        return brokers.clients();
    }

    /** The oldest offset that each partition of events keeps. */
    public long[] starts() throws IOException {
        return brokers.offsets(layout().allEvents(), OffsetSpec.earliest());
    }

    /** The offset after the newest record of each, committed or not. */
    public long[] ends() throws IOException {
        return brokers.offsets(layout().allEvents(), OffsetSpec.latest());
    }

    /** The place at these offsets, dated now. */
    public Place place(long[] offsets) {
        return new Place(charter.mark(), clock.millis(), offsets.clone());
    }

    @Override
    public void close() {
        try (brokers) {
            state.close();
        }
    }
}
