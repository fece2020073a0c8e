package io.tocsin.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.event.Message;
import io.tocsin.protocol.event.MessageReader;
import java.time.Instant;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class AlarmsTest {
    private static final Instant TIME = Instant.parse("2025-03-01T12:00:00.123456Z");

    @Test
    void alarmsAreRegularVariedAndOfAbout600Bytes() {
        List<Message.Notification> alarms = LongStream.range(100_000, 105_000)
                .mapToObj(sequence -> Alarms.notification(TIME, sequence))
                .map(bytes -> (Message.Notification) new MessageReader(8).read(bytes, Instant.EPOCH))
                .toList();

        assertThat(alarms).noneMatch(Message.Notification::repaired);
        assertThat(alarms.stream().map(alarm -> alarm.type().getLocalPart()).distinct())
                .containsExactlyInAnyOrderElementsOf(Alarms.TYPES);
        assertThat(alarms.stream()
                        .mapToInt(alarm -> alarm.xml().length)
                        .average()
                        .orElseThrow())
                .isBetween(590.0, 630.0);
    }

    @Test
    void onlyAnAlarmHasANumber() {
        assertThat(Alarms.sequenceOf(new String(Alarms.notification(TIME, 77), UTF_8)))
                .isEqualTo(77);
        assertThat(Alarms.sequenceOf("<other><sequence>1</sequence></other>")).isEqualTo(-1);
    }
}
