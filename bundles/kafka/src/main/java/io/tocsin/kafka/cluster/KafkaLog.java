package io.tocsin.kafka.cluster;

import io.tocsin.api.Position;
import io.tocsin.api.Registration;
import io.tocsin.internal.log.Claimant;
import io.tocsin.internal.log.Entry;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.internal.log.Selection;
import io.tocsin.internal.log.StateStore;
import io.tocsin.kafka.read.Extent;
import io.tocsin.kafka.read.Head;
import io.tocsin.kafka.read.MergingReader;
import io.tocsin.kafka.read.Past;
import io.tocsin.kafka.topics.Charter;
import io.tocsin.kafka.topics.Layout;
import io.tocsin.kafka.topics.Topics;
import io.tocsin.kafka.write.Claims;
import io.tocsin.kafka.write.Membership;
import io.tocsin.kafka.write.Publisher;
import java.io.IOException;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The log that the nodes of a cluster share. It keeps the order of each source, and no order between sources. */
public final class KafkaLog implements EventLog, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(KafkaLog.class);

    private final Topics topics;
    private final String node;
    private final Deque<AutoCloseable> parts = new ConcurrentLinkedDeque<>();
    private final Extent extent;
    private final Claims claims;
    private final Head head;
    private final Past past;
    private final Publisher publisher;
    private final Watch watch;
    private final Membership membership;

    /** Joins the cluster. The topics stay the caller's to close, after this. */
    public KafkaLog(Topics topics, String node, Duration sessionTimeout) throws IOException {
        this.topics = topics;
        this.node = node;
        extent = new Extent(topics);
        extent.measure();
        try {
            claims = part(new Claims(topics, node));
            head = part(new Head(topics));
            past = part(new Past(topics));
            publisher = part(new Publisher(topics, head));
            watch = part(new Watch(topics, extent, claims));
            membership = part(new Membership(topics, head, claims, sessionTimeout));
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    private <T extends AutoCloseable> T part(T opened) {
        parts.push(opened);
        return opened;
    }

    @Override
    public CompletableFuture<Position> append(String source, List<Entry> entries) {
        return publisher.append(source, entries);
    }

    @Override
    public Registration claim(String source, Claimant claimant) {
        return claims.claim(source, claimant);
    }

    @Override
    public Position head() {
        return head.position();
    }

    @Override
    public Position tail() {
        return extent.tail().position();
    }

    @Override
    public LogReader read(Position after, Selection selection) {
        return new MergingReader(topics, head, past, after, selection);
    }

    @Override
    public Registration onAppend(Runnable listener) {
        return head.onMove(listener);
    }

    @Override
    public StateStore state() {
        return topics.state();
    }

    @Override
    public LogStatus status() {
        Layout layout = topics.layout();
        return new LogStatus(
                "topic " + layout.name() + " at " + topics.clients().servers() + "; node " + node + " owns "
                        + claims.partitions() + " of " + layout.partitions() + " partitions",
                Charter.created(topics.state()),
                extent.aged(),
                extent.records(head.place()),
                extent.bytes(),
                extent.maxBytes(),
                head.events(),
                head.foreignRecords(),
                topics.brokers().outage().or(membership::problem).or(head::problem));
    }

    /** Whether Kafka no longer has the log that this one opened, so that it has to be opened again. */
    public boolean isBroken() {
        return head.isTruncated() || watch.isTopicGone();
    }

    /** Writes what waits, unless Kafka is away, and hands this node's devices to the others. */
    @Override
    public void close() {
        for (AutoCloseable part = parts.poll(); part != null; part = parts.poll()) {
            try {
                part.close();
            } catch (Exception e) {
                LOG.warn("A part of the cluster's log did not close in good order", e);
            }
        }
    }
}
