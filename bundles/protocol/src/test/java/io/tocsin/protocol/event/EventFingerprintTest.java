package io.tocsin.protocol.event;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.Namespaces;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EventFingerprintTest {
    private static final String TIME = "2025-03-01T12:00:00Z";
    private static final String EVENT = "<fan xmlns='urn:x' a='1' b='2'><id>7</id><rpm>0</rpm></fan>";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<p:fan xmlns:p='urn:x' b='2' a='1'>\n  <p:id>7</p:id>\n  <p:rpm><![CDATA[0]]></p:rpm><!-- again -->\n</p:fan>",
                "<sequenceNumber>99</sequenceNumber>" + EVENT
            })
    void aCopyThatIsPrintedOrNumberedAnewIsTheSame(String copy) {
        assertThat(of("2025-03-01T13:00:00+01:00", copy, 1)).isEqualTo(of(TIME, EVENT, 0));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<fan xmlns='urn:y' a='1' b='2'><id>7</id><rpm>0</rpm></fan>",
                "<fan xmlns='urn:x' a='2' b='1'><id>7</id><rpm>0</rpm></fan>",
                "<fan xmlns='urn:x' a='1' b='2'><id>7<rpm>0</rpm></id></fan>",
                "<fan xmlns='urn:x' a='1' b='2'><id>0</id><rpm>7</rpm></fan>"
            })
    void otherContentDiffers(String other) {
        assertThat(of(TIME, other, 0)).isNotEqualTo(of(TIME, EVENT, 0));
    }

    @Test
    void anUnreadableTimeCountsByItsTextAndNotByTheArrival() {
        assertThat(of("noon", EVENT, 1)).isEqualTo(of("noon", EVENT, 0)).isNotEqualTo(of("dusk", EVENT, 0));
        assertThat(of("noon", EVENT, 0).deviceTime()).contains("noon");
    }

    @Test
    void aLargeEventIsKnownByItsEnd() {
        String large = "<dump>" + "x".repeat(2 << 20);
        assertThat(of(TIME, "<sequenceNumber>99</sequenceNumber>" + large + "1</dump>", 1))
                .isEqualTo(of(TIME, large + "1</dump>", 0))
                .isNotEqualTo(of(TIME, large + "2</dump>", 0));
    }

    private static EventFingerprint of(String time, String content, int arrivalSecond) {
        String sent = "<notification xmlns='" + Namespaces.NOTIFICATION + "'><eventTime>" + time + "</eventTime>"
                + content + "</notification>";
        NetconfMessage read = new MessageReader(8).read(sent.getBytes(UTF_8), Instant.ofEpochSecond(arrivalSecond));
        return EventFingerprint.of(((NetconfMessage.Notification) read).xml());
    }
}
