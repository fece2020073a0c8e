package io.tocsin.kafka.write;

import io.tocsin.kafka.read.HeadFollower;
import io.tocsin.kafka.run.KafkaThreads;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.runtime.Failures;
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
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes one partition, on a thread of its own, for as long as the group assigns it to this node.
 *
 * <p>A failure may be an outage, or it may mean that another node has taken over. In both cases the writer asks the
 * group whether the partition is still this node's, and then takes it over again. Every transaction stores a unique
 * text, its stamp. If the last committed stamp is this writer's own, it tells exactly which appends are stored, and the
 * {@link OwnershipEpoch} goes on. Any other stamp ends the epoch: the waiting appends fail, and the sources are granted
 * anew with the stored checkpoints.
 */
final class PartitionWriter {
    private static final Logger LOG = LoggerFactory.getLogger(PartitionWriter.class);
    private static final Duration RETRY_DELAY = Duration.ofMillis(250);
    private static final int MAX_BACKOFF_DOUBLINGS = 5;

    private final ClusterTopics topics;
    private final HeadFollower head;
    private final PartitionClaims claims;
    private final int partition;
    private final BooleanSupplier isStillAssigned;
    private final Thread thread;
    private final Semaphore wakeUps = new Semaphore(0);
    private final String id = UUID.randomUUID().toString();
    private final CountDownLatch released = new CountDownLatch(1);
    private volatile Optional<String> problem = Optional.empty();
    private @Nullable OwnershipEpoch epoch;
    private int failures;
    private boolean producerEpochRejected;
    private long commits;
    private String lastStamp = "";
    private List<PartitionAppend> unconfirmed = List.of();
    private long end;

    /** Starts the thread. {@code isStillAssigned} asks the group, and may block. */
    PartitionWriter(
            ClusterTopics topics,
            HeadFollower head,
            PartitionClaims claims,
            int partition,
            BooleanSupplier isStillAssigned) {
        this.topics = topics;
        this.head = head;
        this.claims = claims;
        this.partition = partition;
        this.isStillAssigned = isStillAssigned;
        thread = KafkaThreads.named("owner-" + partition, this::run);
        thread.start();
    }

    Optional<String> problem() {
        return problem;
    }

    /** Tells the thread to write the waiting appends and then end. */
    void release() {
        released.countDown();
        wakeUps.release();
    }

    /** Waits for the thread to end. Appends that are still waiting at the deadline fail. */
    void awaitEnd(long deadline) {
        Threads.stop(thread, deadline);
    }

    private boolean isReleased() {
        return released.getCount() == 0;
    }

    private void run() {
        try {
            takeOverAndWrite();
            while (!released.await(
                    RETRY_DELAY.toMillis() << Math.min(failures, MAX_BACKOFF_DOUBLINGS), TimeUnit.MILLISECONDS)) {
                // Without this check, a node that was frozen would fence the node that has rightly taken over.
                if (isStillAssigned.getAsBoolean() && !isReleased()) {
                    takeOverAndWrite();
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            endEpoch();
        }
    }

    private void takeOverAndWrite() throws InterruptedException {
        try (TransactionalProducer producer = new TransactionalProducer(topics, partition)) {
            if (producerEpochRejected) {
                producer.catchUpWithPartitionEpochs();
            }
            write(producer, resume(producer));
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            Optional<String> now = Optional.of(topics.clients().describe(e));
            if (!isReleased() && !now.equals(problem)) {
                LOG.warn("Writing to {} waits: {}", topics.layout().events(partition), now.get());
            }
            problem = now;
            producerEpochRejected = Failures.rootCause(e) instanceof InvalidProducerEpochException;
            failures++;
        }
    }

    private OwnershipEpoch resume(TransactionalProducer producer) throws IOException {
        TransactionalProducer.Takeover found = producer.takeOver(head.current().offsets()[partition]);
        if (found.eventsLost() && epoch != null) {
            head.markTruncated();
        }
        end = found.end();
        if (epoch != null && found.stamp().equals(nextStamp())) {
            committed(producer, epoch, unconfirmed, new long[unconfirmed.size()]);
        } else if (epoch == null || !found.stamp().equals(lastStamp)) {
            endEpoch();
            lastStamp = found.stamp();
            epoch = new OwnershipEpoch(partition, producer.checkpoints(), wakeUps::release);
            claims.begin(epoch);
        }
        return epoch;
    }

    private void write(TransactionalProducer producer, OwnershipEpoch current)
            throws IOException, InterruptedException {
        while (true) {
            boolean last = isReleased();
            if (last) {
                claims.end(current);
            }
            List<PartitionAppend> batch = current.nextBatch();
            if (batch.stream().allMatch(PartitionAppend::isEmpty)) {
                stored(producer, current, batch, new long[batch.size()]);
            } else {
                unconfirmed = batch;
                committed(producer, current, batch, producer.commit(batch, nextStamp()));
            }
            problem = Optional.empty();
            failures = 0;
            if (batch.isEmpty()) {
                if (last) {
                    return;
                }
                wakeUps.acquire();
                wakeUps.drainPermits();
            }
        }
    }

    private String nextStamp() {
        return id + " " + (commits + 1);
    }

    private void committed(
            TransactionalProducer producer, OwnershipEpoch current, List<PartitionAppend> batch, long[] ends) {
        lastStamp = nextStamp();
        commits++;
        unconfirmed = List.of();
        stored(producer, current, batch, ends);
    }

    private void stored(
            TransactionalProducer producer, OwnershipEpoch current, List<PartitionAppend> batch, long[] ends) {
        for (int index = 0; index < batch.size(); index++) {
            end = Math.max(end, ends[index]);
            current.stored(batch.get(index), producer.checkpoints());
            head.completeAt(partition, end, batch.get(index).result());
        }
    }

    private void endEpoch() {
        if (epoch != null) {
            claims.end(epoch);
            epoch.failWaiting();
        }
        epoch = null;
    }
}
