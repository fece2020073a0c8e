package io.tocsin.kafka.topics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.log.LogEntry;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** Holds format 1 of the topics. Clusters have stored these bytes, so they never change. */
class FormatTest {
    private static final TopicPartition PARTITION = new TopicPartition("t", 0);
    private static final byte[] HEADER = HexFormat.of()
            .parseHex("01" + "ffffffffffffffff00000007" + "000000000000010000000000" + "0000000375726e" + "00000002c3a9"
                    + "0000000166");
    private static final LogEntry ENTRY = new LogEntry(
            "<n/>".getBytes(UTF_8),
            new QName("urn", "é"),
            Instant.ofEpochSecond(-1, 7),
            Instant.ofEpochSecond(256),
            "f",
            true);

    @Test
    void anEventIsItsSourceItsXmlAndOneHeader() {
        ProducerRecord<byte[], byte[]> record = EventRecords.write(PARTITION, "edge", ENTRY, Instant.ofEpochMilli(5));
        assertThat(record.key()).asString(UTF_8).isEqualTo("edge");
        assertThat(record.value()).asString(UTF_8).isEqualTo("<n/>");
        assertThat(record.timestamp()).isEqualTo(5);
        assertThat(record.headers().lastHeader("tocsin").value()).isEqualTo(HEADER);
        assertThat(read(HEADER).orElseThrow().entry())
                .usingRecursiveComparison()
                .isEqualTo(ENTRY);
    }

    @Test
    void aHeaderThatIsCutShortOrChangedNeverThrows() {
        for (int at = 0; at < HEADER.length; at++) {
            assertThat(read(Arrays.copyOf(HEADER, at))).isEmpty();
            for (int value : new int[] {0x7f, 0x80, 0xff}) {
                byte[] changed = HEADER.clone();
                changed[at] = (byte) value;
                assertThatCode(() -> read(changed)).doesNotThrowAnyException();
            }
        }
    }

    @Test
    void aTableKeyIsTheLengthOfItsTableAndBothNames() {
        assertThat(new TableKey("tü", "1:k").write(PARTITION, "v").key())
                .asString(UTF_8)
                .isEqualTo("2:tü1:k");
        assertThat(Stream.of("2:tü1:k", "9:short", "other")
                        .flatMap(key ->
                                TableKey.read(new ConsumerRecord<>("t", 0, 0, key.getBytes(UTF_8), new byte[0]))
                                        .stream()))
                .containsExactly(new TableKey("tü", "1:k"));
    }

    @Test
    void aCheckpointIsItsTextAndMayHaveAHeaderThatPointsAtItsLastEvent() {
        CheckpointRecord checkpoint = new CheckpointRecord("text", new EventPointer(7, 256));
        ProducerRecord<byte[], byte[]> written = checkpoint.write(PARTITION, new TableKey("edge", "f"));
        assertThat(written.value()).asString(UTF_8).isEqualTo("text");
        byte[] header = HexFormat.of().parseHex("0000000000000007" + "0000000000000100");
        assertThat(written.headers().lastHeader("last-event").value()).isEqualTo(header);

        ConsumerRecord<byte[], byte[]> stored = new ConsumerRecord<>("t", 0, 0, written.key(), written.value());
        assertThat(CheckpointRecord.read(stored)).isEqualTo(new CheckpointRecord("text", Optional.empty()));
        stored.headers().add("last-event", header);
        assertThat(CheckpointRecord.read(stored)).isEqualTo(checkpoint);
    }

    @Test
    void aSourceStaysInItsPartition() {
        assertThat(Stream.of("edge-1", "edge-2", "Zürich").map(new TopicLayout("t", 12)::partitionOf))
                .containsExactly(5, 1, 1);
    }

    @Test
    void aPositionHoldsOnlyInItsOwnLog() {
        PartitionOffsets place = new PartitionOffsets("abc", 36, new long[] {0, 35});
        assertThat(place.position().text()).isEqualTo("kabc.10.0.z");
        assertThat(place.parse(new Position("kabc.0.11.1")).offsets()).containsExactly(37, 1);
        for (String text :
                List.of("kabd.10.0.z", "kabc.10.0", "kabc.10.0.-1", "kabc.10..z", "kabc.10.0.zzzzzzzzzzzzzz")) {
            assertThatThrownBy(() -> place.parse(new Position(text)))
                    .isInstanceOf(RefusedException.class)
                    .hasMessageContaining(text);
        }
    }

    private static Optional<KafkaEvent> read(byte[] header) {
        ConsumerRecord<byte[], byte[]> record = new ConsumerRecord<>("t", 0, 0, "edge".getBytes(UTF_8), ENTRY.xml());
        record.headers().add("tocsin", header);
        return EventRecords.read(record);
    }
}
