package io.tocsin.kafka.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.api.Event;
import io.tocsin.api.EventConsumer;
import io.tocsin.api.Subscription;
import io.tocsin.runtime.Deadlines;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.jspecify.annotations.Nullable;

/**
 * Sends one subscription's events. {@link #flush} returns only when Kafka has them all, so the durable position never
 * passes one that it lacks. After a failure it sends no more, and the next sender starts from that position.
 */
final class KafkaExportSender implements EventConsumer, AutoCloseable {
    private static final Duration STALL = Duration.ofSeconds(5);
    private static final int LARGE = 256 << 10;

    private final String topic;
    private final Runnable onEnd;
    private final CompletableFuture<Producer<byte[], byte[]>> producer = new CompletableFuture<>();
    private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

    /** Taken from a run's first event until its flush has returned. */
    private final Semaphore idle = new Semaphore(1);

    private final CountDownLatch closing = new CountDownLatch(1);
    private volatile @Nullable Exception refusal;
    private volatile boolean sending;
    private volatile boolean moved;
    private volatile long stallsAt;
    private volatile boolean killed;

    KafkaExportSender(String topic, Runnable onEnd) {
        this.topic = topic;
        this.onEnd = onEnd;
    }

    /** Events wait until this is called. */
    void start(Producer<byte[], byte[]> opened) {
        stallsAt = Deadlines.after(STALL);
        producer.complete(opened);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The callback keeps a failure for the flush.
    public void onEvent(Event event) {
        if (!sending) {
            idle.acquireUninterruptibly();
            stallsAt = Deadlines.after(STALL);
            sending = true;
        }
        try {
            ProducerRecord<byte[], byte[]> record = record(event);
            if (record.value().length > LARGE) {
                sendAlone(record);
            } else if (failure.get() == null) {
                producer.join().send(record, (stored, e) -> failure.compareAndSet(null, e));
            }
        } catch (ExecutionException | InterruptedException | RuntimeException e) {
            failure.compareAndSet(null, e);
        }
    }

    /** Waits at an event that the topic finds too large. Failing would repeat the events around it at each attempt. */
    private void sendAlone(ProducerRecord<byte[], byte[]> record) throws ExecutionException, InterruptedException {
        producer.join().flush();
        while (failure.get() == null) {
            try {
                producer.join().send(record).get();
                refusal = null;
                return;
            } catch (ExecutionException e) {
                refusal = e;
                if (!(e.getCause() instanceof RecordTooLargeException) || closing.await(1, TimeUnit.SECONDS)) {
                    throw e;
                }
            }
        }
    }

    private ProducerRecord<byte[], byte[]> record(Event event) {
        ByteBuffer bytes = event.bytes();
        byte[] xml = new byte[bytes.remaining()];
        bytes.get(xml);
        ProducerRecord<byte[], byte[]> record =
                new ProducerRecord<>(topic, event.source().getBytes(UTF_8), xml);
        record.headers()
                .add("type", event.type().toString().getBytes(UTF_8))
                .add("eventTime", event.eventTime().toString().getBytes(UTF_8))
                .add("receivedTime", event.receivedTime().toString().getBytes(UTF_8))
                .add("position", event.position().text().getBytes(UTF_8));
        return record;
    }

    @Override
    public void flush() {
        if (!sending) {
            return;
        }
        try {
            producer.join().flush();
            Exception cause = failure.get();
            if (cause != null) {
                throw new IllegalStateException("Kafka did not take an event", cause);
            }
            moved = true;
        } finally {
            sending = false;
            idle.release();
        }
    }

    @Override
    public void onEnd(Subscription.End end, String detail) {
        if (end == Subscription.End.KILLED) {
            killed = true;
        } else {
            failure.compareAndSet(null, new IOException(detail));
        }
        onEnd.run();
    }

    /** Throws why it has stopped, if it has. */
    void check() throws IOException {
        Exception cause = failure.get();
        if (cause != null) {
            throw new IOException(cause);
        }
    }

    boolean isKilled() {
        return killed;
    }

    /** What a run has been waiting on for long. */
    Optional<Exception> obstacle() {
        boolean stalled = sending && Deadlines.isPast(stallsAt);
        return Optional.ofNullable(refusal).or(() -> stalled ? Optional.of(new TimeoutException()) : Optional.empty());
    }

    /** False while its first run, which may be the one that failed before, is under way. */
    boolean isIdleOrMoving() {
        return moved || !sending;
    }

    /** Gives a run that is under way a while to finish, so that a clean stop repeats nothing. */
    @Override
    public void close() {
        closing.countDown();
        if (producer.cancel(false)) {
            return;
        }
        try {
            if (idle.tryAcquire(STALL.toMillis(), TimeUnit.MILLISECONDS)) {
                idle.release();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            producer.join().close(Duration.ZERO);
        }
    }
}
