package io.tocsin.kafka.cluster;

import io.tocsin.api.Position;
import io.tocsin.api.Registration;
import io.tocsin.internal.log.ClaimListener;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.internal.log.StateStore;
import io.tocsin.kafka.read.HeadFollower;
import io.tocsin.kafka.read.HistoryFetcher;
import io.tocsin.kafka.read.LogExtent;
import io.tocsin.kafka.read.MergingReader;
import io.tocsin.kafka.read.PositionRewinder;
import io.tocsin.kafka.topics.ClusterMetadata;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.topics.TopicLayout;
import io.tocsin.kafka.write.GroupMembership;
import io.tocsin.kafka.write.PartitionClaims;
import io.tocsin.kafka.write.SourceOwners;
import io.tocsin.kafka.write.UnownedSourceWriter;
import java.io.IOException;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The event log that the nodes of a cluster share. It keeps the order of each source's events, but no order between
 * sources. This class only wires the parts together: package {@code write} appends, and package {@code read} reads.
 */
public final class KafkaLog implements EventLog, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(KafkaLog.class);

    private final ClusterTopics topics;
    private final String node;
    private final Deque<AutoCloseable> parts = new ConcurrentLinkedDeque<>();
    private final LogExtent extent;
    private final PartitionClaims claims;
    private final HeadFollower head;
    private final HistoryFetcher history;
    private final PositionRewinder rewinder;
    private final UnownedSourceWriter publisher;
    private final BrokerMonitor monitor;
    private final GroupMembership membership;

    /** Joins the cluster. The caller must close the topics, after it has closed this log. */
    public KafkaLog(ClusterTopics topics, String node, Duration sessionTimeout) throws IOException {
        this.topics = topics;
        this.node = node;
        extent = new LogExtent(topics);
        extent.measure();
        try {
            head = closeLater(new HeadFollower(topics));
            claims = closeLater(new PartitionClaims(topics, head, node));
            history = closeLater(new HistoryFetcher(topics));
            rewinder = new PositionRewinder(topics, head, history);
            publisher = closeLater(new UnownedSourceWriter(topics, head));
            monitor = closeLater(new BrokerMonitor(topics, extent, claims));
            membership = closeLater(new GroupMembership(topics, head, claims, sessionTimeout));
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    private <T extends AutoCloseable> T closeLater(T opened) {
        parts.push(opened);
        return opened;
    }

    @Override
    public CompletableFuture<Position> append(String source, List<LogEntry> entries) {
        return publisher.append(source, entries);
    }

    @Override
    public Registration claim(String source, ClaimListener listener) {
        return claims.claim(source, listener);
    }

    @Override
    public Position head() {
        return head.position();
    }

    @Override
    public Position rewind(Position from, Position floor, int events) throws IOException {
        return rewinder.rewind(from, floor, events);
    }

    @Override
    public Position beforeEvent(Position position) throws IOException {
        return rewinder.beforeEvent(position);
    }

    @Override
    public Position tail() {
        return extent.tail().position();
    }

    @Override
    public LogReader read(Position after, LogSelection selection) {
        return new MergingReader(topics, head, history, after, selection);
    }

    @Override
    public Registration onAppend(Runnable listener) {
        return head.onAdvance(listener);
    }

    @Override
    public StateStore state() {
        return topics.state();
    }

    @Override
    public LogStatus status() {
        TopicLayout layout = topics.layout();
        return new LogStatus(
                "topic " + layout.name() + " at " + topics.clients().servers() + "; node " + node + " owns "
                        + claims.partitions() + " of " + layout.partitions() + " partitions",
                ClusterMetadata.created(topics.state()),
                extent.aged(),
                extent.records(head.current()),
                extent.bytes(),
                extent.maxBytes(),
                head.eventCount(),
                head.foreignRecords(),
                topics.brokers().outage().or(membership::problem).or(head::problem),
                warnings());
    }

    /** Returns what an operator should know although the log works: recent losses in Kafka, and unsafe topics. */
    private List<String> warnings() {
        return Stream.concat(topics.incidents().recent().stream(), monitor.warnings().stream())
                .toList();
    }

    public SourceOwners owners() {
        return claims;
    }

    /** Whether Kafka no longer has the log that this one opened, so that it has to be opened again. */
    public boolean isBroken() {
        return head.isTruncated() || monitor.isTopicGone() || topics.state().isTruncated();
    }

    /** Writes the waiting appends unless Kafka is unreachable, and hands this node's devices to the other nodes. */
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
