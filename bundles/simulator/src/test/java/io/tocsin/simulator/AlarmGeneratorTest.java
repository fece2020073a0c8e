package io.tocsin.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.event.MessageReader;
import io.tocsin.protocol.event.NetconfMessage;
import java.time.Instant;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class AlarmGeneratorTest {
    private static final Instant TIME = Instant.parse("2025-03-01T12:00:00.123456Z");

    @Test
    void alarmsAreRegularVariedAndOfAbout600Bytes() {
        List<NetconfMessage.Notification> alarms = LongStream.range(100_000, 105_000)
                .mapToObj(sequence -> AlarmGenerator.notification(TIME, sequence))
                .map(bytes -> (NetconfMessage.Notification) new MessageReader(8).read(bytes, Instant.EPOCH))
                .toList();

        assertThat(alarms).noneMatch(NetconfMessage.Notification::repaired);
        assertThat(alarms.stream().map(alarm -> alarm.type().getLocalPart()).distinct())
                .containsExactlyInAnyOrderElementsOf(AlarmGenerator.TYPES);
        assertThat(alarms.stream()
                        .mapToInt(alarm -> alarm.xml().length)
                        .average()
                        .orElseThrow())
                .isBetween(590.0, 630.0);
    }

    @Test
    void onlyAnAlarmHasANumber() {
        assertThat(AlarmGenerator.sequenceOf(new String(AlarmGenerator.notification(TIME, 77), UTF_8)))
                .isEqualTo(77);
        assertThat(AlarmGenerator.sequenceOf("<other><sequence>1</sequence></other>"))
                .isEqualTo(-1);
    }
}
