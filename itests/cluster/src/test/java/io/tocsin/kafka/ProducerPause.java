package io.tocsin.kafka;

import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * Stops a producer between the acknowledgement of a checkpoint and the commit, as freezing its node at that moment would.
 * Kafka's clients create it by name. Consumers get the same setting, so it is an interceptor for them too.
 */
public final class ProducerPause implements ProducerInterceptor<byte[], byte[]>, ConsumerInterceptor<byte[], byte[]> {
    /** Each acknowledgement of a checkpoint runs the next of these on the producer's network thread. */
    static final Queue<Runnable> ACTIONS = new ConcurrentLinkedQueue<>();

    @Override
    public void onAcknowledgement(RecordMetadata stored, Exception failure) {
        if (failure == null && stored.topic().endsWith(".checkpoints")) {
            Optional.ofNullable(ACTIONS.poll()).ifPresent(Runnable::run);
        }
    }

    @Override
    public ProducerRecord<byte[], byte[]> onSend(ProducerRecord<byte[], byte[]> record) {
        return record;
    }

    @Override
    public ConsumerRecords<byte[], byte[]> onConsume(ConsumerRecords<byte[], byte[]> records) {
        return records;
    }

    @Override
    public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
}
