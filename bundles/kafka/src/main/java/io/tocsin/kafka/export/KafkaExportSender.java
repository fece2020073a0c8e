package io.tocsin.kafka.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.api.Event;
import io.tocsin.json.EventJson;
import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.kafka.client.KafkaFutures;
import io.tocsin.kafka.client.TopicSpec;
import io.tocsin.output.BatchSender;
import io.tocsin.runtime.Deadlines;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.jspecify.annotations.Nullable;

/**
 * Writes events to a Kafka topic. The producer retries by itself through an outage, without repeating a record.
 *
 * <p>When a broker refuses a record, the producer still sends those behind it, which would then be out of order. So an
 * event that may exceed the topic's {@code max.message.bytes} is sent in a batch of its own, and the export waits there
 * until the limit is raised.
 */
final class KafkaExportSender implements BatchSender {
    private static final Duration LIMIT_CHECK_INTERVAL = Duration.ofSeconds(10);
    private static final int PRODUCER_BATCH_BYTES = 64 << 10;

    /** Larger events always go alone. It also stands in for the limit of a topic whose settings may not be read. */
    private static final int MAX_SHARED_RECORD_BYTES = 256 << 10;

    /** Covers the framing of a batch and a record, the names of the headers, and the two times. */
    private static final int RECORD_OVERHEAD_BYTES = 256;

    private final KafkaClientFactory clients;
    private final TopicSpec topic;
    private final boolean json;
    private final long clientLimit;
    private volatile long limit = MAX_SHARED_RECORD_BYTES;
    private long nextLimitCheck;
    private @Nullable Admin admin;
    private @Nullable Producer<byte[], byte[]> producer;
    private boolean closed;

    KafkaExportSender(KafkaClientFactory clients, TopicSpec topic, boolean json) {
        this.json = json;
        this.clients = clients;
        this.topic = topic;
        clientLimit = Math.min(
                clientSetting("max.request.size", MAX_SHARED_RECORD_BYTES),
                clientSetting("buffer.memory", MAX_SHARED_RECORD_BYTES));
    }

    /** Creates the topic if it is missing, and reads its limit. */
    @Override
    public void open() throws IOException {
        topic.ensure(admin());
        long current = Math.min(Math.min(topicLimit(), clientLimit), MAX_SHARED_RECORD_BYTES);
        if (current != limit) {
            limit = current;
            closeProducer();
        }
        nextLimitCheck = Deadlines.after(LIMIT_CHECK_INTERVAL);
    }

    /** JSON is longer than this reckons. Its real size counts when the batch is sent. */
    @Override
    public boolean needsOwnBatch(Event event) {
        return mayExceedLimit(event, event.bytes().remaining());
    }

    private boolean mayExceedLimit(Event event, int valueBytes) {
        int names = event.source().length()
                + event.type().getNamespaceURI().length()
                + event.type().getLocalPart().length();
        long size = valueBytes + 3L * names + event.position().text().length() + RECORD_OVERHEAD_BYTES;
        // Compression makes data that it cannot compress a little longer.
        return size + size / 16 > limit;
    }

    @Override
    public void send(Deque<Event> batch) throws IOException {
        if (Deadlines.isPast(nextLimitCheck)) {
            open();
        }
        try {
            // The limit may have been lowered since the batch was put together.
            while (!batch.isEmpty()) {
                sendLeadingEvents(batch);
            }
        } catch (IOException | RuntimeException e) {
            nextLimitCheck = Deadlines.after(Duration.ZERO);
            if (!(e.getCause() instanceof RecordTooLargeException)) {
                closeProducer();
            }
            throw e;
        }
    }

    @Override
    public String describe(Throwable failure) {
        return clients.describe(failure);
    }

    @Override
    public synchronized void close() {
        closed = true;
        closeProducer();
        if (admin != null) {
            admin.close(Duration.ZERO);
        }
    }

    /** Sends the first event and all behind it that can go with it. It removes those that Kafka has acknowledged. */
    private void sendLeadingEvents(Deque<Event> batch) throws IOException {
        Producer<byte[], byte[]> current = producer();
        List<Future<?>> answers = new ArrayList<>();
        AtomicBoolean failed = new AtomicBoolean();
        try {
            for (Event event : batch) {
                byte[] value = valueOf(event);
                boolean alone = mayExceedLimit(event, value.length);
                if (failed.get() || (alone && !answers.isEmpty())) {
                    break;
                }
                answers.add(current.send(
                        record(event, value), (stored, failure) -> failed.compareAndSet(false, failure != null)));
                if (alone) {
                    break;
                }
            }
        } finally {
            current.flush();
            removeAcknowledged(batch, answers);
        }
    }

    private static void removeAcknowledged(Deque<Event> batch, List<Future<?>> answers) throws IOException {
        IOException firstFailure = null;
        Iterator<Event> events = batch.iterator();
        for (Future<?> answer : answers) {
            events.next();
            try {
                KafkaFutures.await(answer);
                events.remove();
            } catch (IOException e) {
                firstFailure = firstFailure != null ? firstFailure : e;
            }
        }
        if (firstFailure != null) {
            throw firstFailure;
        }
    }

    private long topicLimit() throws IOException {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic.name());
        try {
            return KafkaFutures.await(admin().describeConfigs(List.of(resource)).all()).values().stream()
                    .flatMap(settings -> Stream.ofNullable(settings.get("max.message.bytes")))
                    .map(ConfigEntry::value)
                    .mapToLong(Long::parseLong)
                    .findFirst()
                    .orElse(MAX_SHARED_RECORD_BYTES);
        } catch (IOException e) {
            if (e.getCause() instanceof AuthorizationException) {
                return MAX_SHARED_RECORD_BYTES;
            }
            throw e;
        }
    }

    private synchronized Admin admin() throws IOException {
        checkNotClosed();
        if (admin == null) {
            admin = clients.admin();
        }
        return admin;
    }

    private synchronized Producer<byte[], byte[]> producer() throws IOException {
        checkNotClosed();
        if (producer == null) {
            // The topic's limit holds for each of the producer's own batches, and not only for a record.
            long batchBytes = clientSetting("batch.size", PRODUCER_BATCH_BYTES);
            producer = clients.producer("export", Map.of("batch.size", (int)
                    (limit < MAX_SHARED_RECORD_BYTES ? Math.min(batchBytes, limit / 2) : batchBytes)));
        }
        return producer;
    }

    private synchronized void closeProducer() {
        if (producer != null) {
            producer.close(Duration.ZERO);
            producer = null;
        }
    }

    private void checkNotClosed() throws IOException {
        if (closed) {
            throw new InterruptedIOException("the export has stopped");
        }
    }

    private long clientSetting(String key, long absent) {
        String value = clients.clientSettings().get(key);
        return value != null ? Long.parseLong(value.strip()) : absent;
    }

    private byte[] valueOf(Event event) {
        if (json) {
            return EventJson.of(event).toString().getBytes(UTF_8);
        }
        ByteBuffer bytes = event.bytes();
        byte[] xml = new byte[bytes.remaining()];
        bytes.get(xml);
        return xml;
    }

    private ProducerRecord<byte[], byte[]> record(Event event, byte[] value) {
        ProducerRecord<byte[], byte[]> record =
                new ProducerRecord<>(topic.name(), event.source().getBytes(UTF_8), value);
        record.headers()
                .add("type", event.type().toString().getBytes(UTF_8))
                .add("eventTime", event.eventTime().toString().getBytes(UTF_8))
                .add("receivedTime", event.receivedTime().toString().getBytes(UTF_8))
                .add("position", event.position().text().getBytes(UTF_8));
        return record;
    }
}
