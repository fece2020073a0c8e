package io.tocsin.kafka.topics;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The key of a record in a compacted topic. In the shared state it names a table and a key in it; among the checkpoints
 * it names a source and a feed. Format 1 is the length of the first name in characters, a colon, and then both names.
 */
public record TableKey(String table, String key) {
    private static final Pattern FORM = Pattern.compile("(\\d{1,9}):(.*)", Pattern.DOTALL);

    /** Returns the record that stores a value under this key. A null value removes the key. */
    public ProducerRecord<byte[], byte[]> write(TopicPartition to, @Nullable String value) {
        byte[] name = (table.length() + ":" + table + key).getBytes(UTF_8);
        return new ProducerRecord<>(to.topic(), to.partition(), name, value == null ? null : value.getBytes(UTF_8));
    }

    /** Decodes a record's key. The result is empty if something other than a node wrote the record. */
    static Optional<TableKey> read(ConsumerRecord<byte[], byte[]> record) {
        Matcher parts = FORM.matcher(record.key() == null ? "" : new String(record.key(), UTF_8));
        if (!parts.matches()
                || Integer.parseInt(parts.group(1)) > parts.group(2).length()) {
            return Optional.empty();
        }
        int split = Integer.parseInt(parts.group(1));
        return Optional.of(
                new TableKey(parts.group(2).substring(0, split), parts.group(2).substring(split)));
    }
}
