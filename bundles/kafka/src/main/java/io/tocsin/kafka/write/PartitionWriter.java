package io.tocsin.kafka.write;

import io.tocsin.kafka.read.HeadFollower;
import io.tocsin.kafka.run.KafkaThreads;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.runtime.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The thread that writes a partition for as long as the group gives it to this node.
 *
 * <p>A failure may be an outage, or another node that has taken over. Either way it asks the group whether the
 * partition is still this node's, takes it over anew, and looks at the stamp of the last committed transaction. Its own
 * stamp says exactly which appends are stored, and the term goes on. Another's ends the term.
 */
final class PartitionWriter {
    private static final Logger LOG = LoggerFactory.getLogger(PartitionWriter.class);
    private static final Duration RETRY = Duration.ofMillis(250);
    private static final int MOST_DOUBLINGS = 5;

    private final ClusterTopics topics;
    private final HeadFollower head;
    private final PartitionClaims claims;
    private final int partition;
    private final BooleanSupplier stillAssigned;
    private final Thread thread;
    private final Semaphore work = new Semaphore(0);
    private final String id = UUID.randomUUID().toString();
    private final CountDownLatch released = new CountDownLatch(1);
    private volatile Optional<String> problem = Optional.empty();
    private @Nullable OwnershipEpoch term;
    private int failures;
    private long commits;
    private String lastStamp = "";
    private List<PartitionAppend> inDoubt = List.of();
    private long end;

    /** {@code stillAssigned} asks the group, and may block. */
    PartitionWriter(
            ClusterTopics topics,
            HeadFollower head,
            PartitionClaims claims,
            int partition,
            BooleanSupplier stillAssigned) {
        this.topics = topics;
        this.head = head;
        this.claims = claims;
        this.partition = partition;
        this.stillAssigned = stillAssigned;
        thread = KafkaThreads.named("owner-" + partition, this::run);
        thread.start();
    }

    Optional<String> problem() {
        return problem;
    }

    /** Has it write what waits, and end. */
    void release() {
        released.countDown();
        work.release();
    }

    /** At the deadline, what still waits fails. */
    void awaitEnd(long deadline) {
        Threads.stop(thread, deadline);
    }

    private boolean isReleased() {
        return released.getCount() == 0;
    }

    private void run() {
        try {
            own();
            while (!released.await(RETRY.toMillis() << Math.min(failures, MOST_DOUBLINGS), TimeUnit.MILLISECONDS)) {
                // A node that was frozen would otherwise fence the one that has rightly taken over.
                if (stillAssigned.getAsBoolean() && !isReleased()) {
                    own();
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            endTerm();
        }
    }

    private void own() throws InterruptedException {
        try (TransactionalProducer transactions = new TransactionalProducer(topics, partition)) {
            write(transactions, resume(transactions));
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            Optional<String> now = Optional.of(topics.clients().describe(e));
            if (!isReleased() && !now.equals(problem)) {
                LOG.warn("Writing to {} waits: {}", topics.layout().events(partition), now.get());
            }
            problem = now;
            failures++;
        }
    }

    private OwnershipEpoch resume(TransactionalProducer transactions) throws IOException {
        TransactionalProducer.Takeover found =
                transactions.takeOver(head.place().offsets()[partition]);
        if (found.eventsLost() && term != null) {
            head.markTruncated();
        }
        end = found.end();
        if (term != null && found.stamp().equals(nextStamp())) {
            committed(transactions, term, inDoubt, new long[inDoubt.size()]);
        } else if (term == null || !found.stamp().equals(lastStamp)) {
            endTerm();
            lastStamp = found.stamp();
            term = new OwnershipEpoch(partition, transactions.checkpoints(), work::release);
            claims.begin(term);
        }
        return term;
    }

    private void write(TransactionalProducer transactions, OwnershipEpoch current)
            throws IOException, InterruptedException {
        while (true) {
            boolean last = isReleased();
            if (last) {
                claims.end(current);
            }
            List<PartitionAppend> batch = current.oldest();
            if (batch.stream().allMatch(PartitionAppend::isEmpty)) {
                stored(transactions, current, batch, new long[batch.size()]);
            } else {
                inDoubt = batch;
                committed(transactions, current, batch, transactions.commit(batch, nextStamp()));
            }
            problem = Optional.empty();
            failures = 0;
            if (batch.isEmpty()) {
                if (last) {
                    return;
                }
                work.acquire();
                work.drainPermits();
            }
        }
    }

    private String nextStamp() {
        return id + " " + (commits + 1);
    }

    private void committed(
            TransactionalProducer transactions, OwnershipEpoch current, List<PartitionAppend> batch, long[] ends) {
        lastStamp = nextStamp();
        commits++;
        inDoubt = List.of();
        stored(transactions, current, batch, ends);
    }

    private void stored(
            TransactionalProducer transactions, OwnershipEpoch current, List<PartitionAppend> batch, long[] ends) {
        for (int index = 0; index < batch.size(); index++) {
            end = Math.max(end, ends[index]);
            current.stored(batch.get(index), transactions.checkpoints());
            head.completeAt(partition, end, batch.get(index).result());
        }
    }

    private void endTerm() {
        if (term != null) {
            claims.end(term);
            term.abandon();
        }
        term = null;
    }
}
