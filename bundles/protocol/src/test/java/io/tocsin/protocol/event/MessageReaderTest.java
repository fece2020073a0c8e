package io.tocsin.protocol.event;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class MessageReaderTest {
    private static final Instant ARRIVAL = Instant.parse("2025-03-01T12:00:00Z");
    private static final String FAN = "<fan xmlns=\"urn:example:env\"><note>Lüfter</note></fan>";

    private static String wrapped(String content) {
        return "<notification xmlns=\"" + Namespaces.NOTIFICATION + "\"><eventTime>" + ARRIVAL + "</eventTime>"
                + content + "</notification>";
    }

    private static Message read(byte[] message) {
        return new MessageReader(16).read(message, ARRIVAL);
    }

    private static String stored(byte[] message) {
        return new String(((Message.Notification) read(message)).xml(), UTF_8);
    }

    @Test
    void aRegularNotificationIsNotCopied() {
        byte[] sent = wrapped(FAN).getBytes(UTF_8);
        assertThat(((Message.Notification) read(sent)).xml()).isSameAs(sent);
    }

    @Test
    void otherEncodingsBecomeUtf8() {
        assertThat(stored(wrapped(FAN).getBytes(UTF_16))).isEqualTo(wrapped(FAN));
    }

    @Test
    void aDraftWrapperBecomesTheStandardOne() {
        String draft =
                "<notification xmlns='" + Namespaces.DRAFT_NOTIFICATION + "'><data>" + FAN + "</data></notification>";
        assertThat(stored(draft.getBytes(UTF_8))).isEqualTo(wrapped(FAN));
    }

    @Test
    void forbiddenCharactersAreReplaced() {
        assertThat(stored(wrapped("<a>\b&#8;</a>").getBytes(UTF_8))).isEqualTo(wrapped("<a>\uFFFD\uFFFD</a>"));
    }

    @Test
    void aDtdIsRefused() {
        Message message = read(("<!DOCTYPE n [<!ENTITY e 'x'>]>" + wrapped(FAN)).getBytes(UTF_8));
        assertThat(((Message.Malformed) message).reason()).contains("DTD");
    }

    @Test
    void aReplyIsLeftForItsReader() throws Exception {
        Message message = read("<rpc-reply a='1'><ok/></rpc-reply>".getBytes(UTF_8));
        assertThat(Xml.innerXml(Xml.parse(((Message.Other) message).xml(), 16))).isEqualTo("<ok xmlns=\"\"/>");
    }
}
