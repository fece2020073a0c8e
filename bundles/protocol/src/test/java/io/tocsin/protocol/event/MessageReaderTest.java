package io.tocsin.protocol.event;

import static io.tocsin.protocol.Namespaces.BASE;
import static io.tocsin.protocol.Namespaces.DRAFT_NOTIFICATION;
import static io.tocsin.protocol.Namespaces.NETMOD_NOTIFICATION;
import static io.tocsin.protocol.Namespaces.NOTIFICATION;
import static io.tocsin.protocol.Namespaces.SUBSCRIBED_NOTIFICATIONS;
import static io.tocsin.protocol.Namespaces.YANG_PUSH;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.Namespaces;
import java.nio.charset.Charset;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Optional;
import javax.xml.namespace.QName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MessageReaderTest {
    private static final Instant SENT = Instant.parse("2025-03-01T12:00:00Z");
    private static final Instant ARRIVAL = SENT.plusSeconds(5);
    private static final String TIME = "<eventTime>2025-03-01T12:00:00Z</eventTime>";
    private static final String FAN = "<fan xmlns=\"urn:example:env\"><note>Lüfter</note></fan>";
    private static final QName FAN_TYPE = new QName("urn:example:env", "fan");

    private static String wrapper(String children) {
        return "<notification xmlns=\"" + NOTIFICATION + "\">" + children + "</notification>";
    }

    private static String wrapped(String content) {
        return wrapper(TIME + content);
    }

    private static NetconfMessage read(byte[] message) {
        return new MessageReader(16).read(message, ARRIVAL);
    }

    private static NetconfMessage.Notification notification(String message) {
        return (NetconfMessage.Notification) read(message.getBytes(UTF_8));
    }

    private static String stored(byte[] message) {
        return new String(((NetconfMessage.Notification) read(message)).xml(), UTF_8);
    }

    private static String stored(String message) {
        return stored(message.getBytes(UTF_8));
    }

    private static String reason(String message) {
        return ((NetconfMessage.Malformed) read(message.getBytes(UTF_8))).reason();
    }

    @Test
    void aRegularNotificationIsNotCopied() {
        byte[] sent = wrapped(FAN).getBytes(UTF_8);
        assertThat(read(sent)).isEqualTo(new NetconfMessage.Notification(sent, FAN_TYPE, SENT, false, false));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                FAN + TIME,
                TIME + FAN + "<second xmlns='urn:example:env'/>",
                TIME + FAN + "<sequence-id xmlns='urn:example:agent'>7</sequence-id>",
                "\n  <eventTime>\n 2025-03-01t13:00:00+0100\n </eventTime><!-- c -->\n" + FAN,
                "<eventTime>2025-03-01<![CDATA[T12]]>:00:00&#90;</eventTime>" + FAN
            })
    void unusualButHarmlessLayoutsAreKeptAsTheyCame(String children) {
        NetconfMessage.Notification read = notification(wrapper(children));
        assertThat(read.xml()).asString(UTF_8).isEqualTo(wrapper(children));
        assertThat(read.type()).isEqualTo(FAN_TYPE);
        assertThat(read.eventTime()).isEqualTo(SENT);
    }

    @Test
    void contentWithNoNamespaceOfItsOwnHasTheWrappers() {
        assertThat(notification(wrapped("<fan/>")).type()).isEqualTo(new QName(NOTIFICATION, "fan"));
        assertThat(notification("<n:notification xmlns:n='" + NOTIFICATION + "'><n:eventTime>" + SENT
                                + "</n:eventTime><fan/></n:notification>")
                        .type())
                .isEqualTo(new QName("fan"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n",
                "\r\n<?xml version='1.0' encoding='utf-8' standalone='yes'?>",
                "<?xml version=\"1.1\"?>",
                "<?xml version='1.0' encoding='UTF-16'?>",
                "<?xml version='1.0' encoding='US-ASCII'?>",
                "<?xml version=\"1.0\"?><?xml version='1.0' encoding='ISO-8859-1'?>",
                "<?xml version=\"1.0\"?>\uFEFF",
                "\uFEFF",
                "\uFEFF<?xml version='1.0' encoding='ISO-8859-1'?>",
                "<!-- a banner -->\n<?style sheet?>"
            })
    void whatPrecedesTheElementIsDropped(String prolog) {
        assertThat(stored(prolog + wrapped(FAN))).isEqualTo(wrapped(FAN));
    }

    @ParameterizedTest
    @ValueSource(strings = {"\r\n", "\0", "<!-- the end -->"})
    void whatFollowsTheElementIsDropped(String epilog) {
        assertThat(stored(wrapped(FAN) + epilog)).isEqualTo(wrapped(FAN));
    }

    @ParameterizedTest
    @CsvSource({"ISO-8859-1, Lüfter", "windows-1252, 5 €", "Shift_JIS, 警報", "GB18030, 告警", "KOI8-R, Сбой"})
    void aDeclaredEncodingBecomesUtf8(String encoding, String text) {
        String sent = wrapped("<a>" + text + "</a>");
        assertThat(stored(("<?xml version='1.0' encoding='" + encoding + "'?>" + sent)
                        .getBytes(Charset.forName(encoding))))
                .isEqualTo(sent);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void wideEncodingsAreKnownWithOrWithoutAMark(String encoding) {
        for (String start : new String[] {"", "\uFEFF", "\n", "\uFEFF<?xml version='1.0' encoding='UTF-8'?>"}) {
            assertThat(stored((start + wrapped(FAN)).getBytes(Charset.forName(encoding))))
                    .isEqualTo(wrapped(FAN));
        }
    }

    /** The source has one character for each byte. */
    @ParameterizedTest
    @ValueSource(strings = {"\b", "\0", "&#8;", "&#x1b;", "&#xD800;", "&#xFFFF;", "ü", "ï¿¾", "í\u00A0\u0080"})
    void whatXmlForbidsIsReplacedAndCounted(String forbidden) {
        String sent = wrapped("<a b='" + forbidden + "'>" + forbidden + "</a>");
        NetconfMessage.Notification read = (NetconfMessage.Notification) read(sent.getBytes(ISO_8859_1));
        assertThat(read.xml()).asString(UTF_8).isEqualTo(wrapped("<a b='\uFFFD'>\uFFFD</a>"));
        assertThat(read.repaired()).isTrue();
        assertThat(read.timeReplaced()).isFalse();
    }

    @Test
    void repairLeavesWhatOnlyLooksLikeAReference() {
        assertThat(stored(wrapped("<a>\b<![CDATA[&#8;]]>&amp;#8;&#65;</a>")))
                .isEqualTo(wrapped("<a>\uFFFD<![CDATA[&#8;]]>&amp;#8;&#65;</a>"));
    }

    @ParameterizedTest
    @CsvSource({
        "'', ''",
        "<eventTime/>, ''",
        "<eventTime>Sat \"1\" &lt;</eventTime>, Sat &quot;1&quot; &lt;",
        "<eventTime> 2025-03-01T20:00:00 </eventTime>, 2025-03-01T20:00:00"
    })
    void anUnreadableTimeBecomesTheArrivalTimeAndItsTextIsKept(String time, String kept) {
        NetconfMessage.Notification read = notification(wrapper(time + FAN));
        assertThat(read.xml()).asString(UTF_8).isEqualTo(wrapper(standIn(kept, ARRIVAL) + FAN));
        assertThat(read.eventTime()).isEqualTo(ARRIVAL);
        assertThat(read.timeReplaced()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"2025-03-01T20:00:00, Asia/Shanghai", "2025-03-01 07:00:00.000, -05:00"})
    void aTimeWithoutAZoneIsReadInTheZoneThatIsGiven(String time, ZoneId zone) {
        byte[] sent = wrapper("<eventTime>" + time + "</eventTime>" + FAN).getBytes(UTF_8);
        var read = (NetconfMessage.Notification) new MessageReader(16, Optional.of(zone)).read(sent, ARRIVAL);
        assertThat(read.xml()).asString(UTF_8).isEqualTo(wrapper(standIn(time, SENT) + FAN));
        assertThat(read.eventTime()).isEqualTo(SENT);
        assertThat(read.timeReplaced()).isFalse();
    }

    private static String standIn(String deviceTime, Instant time) {
        return "<eventTime xmlns:tocsin=\"urn:tocsin:events\" tocsin:device-time=\"" + deviceTime + "\">" + time
                + "</eventTime>";
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<sysName>r1</sysName><sequenceNumber>7</sequenceNumber>",
                "<publisherId xmlns='" + Namespaces.NOTIFICATION_SEQUENCING + "'>2</publisherId>"
            })
    void aHeaderIsNotTheType(String header) {
        assertThat(notification(wrapped(header + FAN)).type()).isEqualTo(FAN_TYPE);
        assertThat(notification(wrapped(header + "<replayComplete/>")).isControl())
                .isTrue();
    }

    @Test
    void contentThatIsNamedLikeAHeaderIsTheTypeIfThereIsNoOther() {
        assertThat(notification(wrapped("<hostname xmlns='urn:x'/>")).type()).isEqualTo(new QName("urn:x", "hostname"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"contents", "notification-contents"})
    void anEnvelopeBecomesANotification(String name) {
        String namespace = "xmlns=\"" + Namespaces.NOTIFICATION_ENVELOPE + "\"";
        NetconfMessage.Notification read = notification("<envelope " + namespace + "><event-time>" + SENT
                + "</event-time><hostname>r1</hostname><" + name + ">" + FAN + "</" + name + "></envelope>");
        assertThat(read.xml()).asString(UTF_8).isEqualTo(wrapped("<hostname " + namespace + ">r1</hostname>" + FAN));
        assertThat(read.type()).isEqualTo(FAN_TYPE);
    }

    @Test
    void aMessageThatTheHeapIsTooSmallToRepairIsRejectedByName() {
        MessageReader reader = new MessageReader(16, Optional.empty(), 1 << 20);
        String text = "x".repeat(100_000);
        assertThat(reader.read(wrapped("<a>" + text + "</a>").getBytes(UTF_8), ARRIVAL))
                .isInstanceOf(NetconfMessage.Notification.class);
        assertThat(reader.read(wrapped("<a>\b" + text + "</a>").getBytes(UTF_8), ARRIVAL))
                .isInstanceOfSatisfying(
                        NetconfMessage.Malformed.class,
                        bad -> assertThat(bad.reason()).contains("needs a heap of 3 MiB"));
    }

    @ParameterizedTest
    @ValueSource(strings = {DRAFT_NOTIFICATION, NETMOD_NOTIFICATION, BASE, ""})
    void aDraftWrapperBecomesTheStandardOne(String namespace) {
        assertThat(stored(
                        "<notification xmlns='" + namespace + "'>" + TIME + "<data>" + FAN + "</data></notification>"))
                .isEqualTo(wrapped(FAN));
    }

    @Test
    void dataIsContentInAStandardNotification() {
        assertThat(notification(wrapped("<data>" + FAN + "</data>")).type()).isEqualTo(new QName(NOTIFICATION, "data"));
    }

    @Test
    void rewrappingKeepsThePrefixesThatValuesUse() {
        assertThat(stored(
                        "<notification xmlns:p='urn:p'>" + TIME + "<a p:b='&#10;'>p:c<![CDATA[<]]></a></notification>"))
                .isEqualTo(wrapped("<a xmlns=\"\" xmlns:p=\"urn:p\" p:b=\"&#10;\">p:c&lt;</a>"));
    }

    @Test
    void rewrappingCannotMultiplyAMessage() {
        assertThat(reason("<notification xmlns:p='" + "x".repeat(30_000) + "'>" + "<a/>".repeat(8000)
                        + "</notification>"))
                .contains("too many children");
    }

    @Test
    void theRootDecidesWhatAMessageIs() {
        assertThat(notification(wrapped("<log>rpc-error &lt;rpc-reply></log>")).isControl())
                .isFalse();
        assertThat(read(("<rpc-reply>" + wrapped(FAN) + "</rpc-reply>").getBytes(UTF_8)))
                .isInstanceOfSatisfying(
                        NetconfMessage.Other.class,
                        other -> assertThat(other.root()).isEqualTo(new QName("rpc-reply")));
        assertThat(read("<notification xmlns='urn:example'/>".getBytes(UTF_8)))
                .isInstanceOf(NetconfMessage.Other.class);
    }

    @ParameterizedTest
    @CsvSource({
        NETMOD_NOTIFICATION + ", replayComplete, true",
        NOTIFICATION + ", replayComplete, true",
        BASE + ", notificationComplete, true",
        SUBSCRIBED_NOTIFICATIONS + ", subscription-suspended, true",
        "urn:example, replayComplete, false",
        YANG_PUSH + ", push-update, false"
    })
    void controlNotificationsAreKnownByNameAndNamespace(String namespace, String name, boolean control) {
        NetconfMessage.Notification read = notification(wrapped("<" + name + " xmlns='" + namespace + "'/>"));
        assertThat(read.isControl()).isEqualTo(control);
        assertThat(read.isPushUpdate()).isEqualTo(namespace.equals(YANG_PUSH));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<a>",
                "<a></b>",
                "<p:a/>",
                "<a>&nbsp;</a>",
                "<a>AT&T</a>",
                "<a>]]></a>",
                "<a b='1' b='2'/>",
                "<a b='<'/>",
                "<a b=c/>",
                "<xmlns/>",
                "<a xmlns:='urn:a'/>",
                "<a xmlns:1='urn:a'/>",
                "<p: xmlns:p='urn:p'/>",
                "<p:1 xmlns:p='urn:p'/>",
                "<a xml:-='1'/>",
                "<a><?p:i?></a>",
                "<a></\0a>",
                "<a xmlns:p=''/>",
                "<a/></notification><notification>"
            })
    void whatIsNotWellFormedIsRejected(String content) {
        assertThat(reason(wrapped(content))).containsAnyOf("not well-formed", "undeclared entity");
    }

    @Test
    void eachRejectionNamesItsCause() {
        assertThat(reason("<!DOCTYPE n [<!ENTITY e 'x'>]>" + wrapped("<a>&e;</a>")))
                .contains("DTD");
        assertThat(reason("<?xml version='1.0' encoding='runic'?>" + wrapped(FAN)))
                .isEqualTo("unknown encoding \"runic\"");
        assertThat(reason(wrapped(""))).contains("no content");
        assertThat(reason("")).contains("not well-formed");
    }

    @Test
    void nestingMayReachTheLimit() {
        assertThat(notification(wrapped("<a>".repeat(15) + "</a>".repeat(15))).repaired())
                .isFalse();
        assertThat(reason(wrapped("<a>".repeat(16) + "</a>".repeat(16)))).contains("limit of 16");
    }

    @Test
    void anExcerptIsShortAndCannotSteerATerminal() {
        NetconfMessage.Malformed read =
                (NetconfMessage.Malformed) read(("x\u001b[2J\n" + "y".repeat(9000)).getBytes(UTF_8));
        assertThat(read.excerpt()).startsWith("x\\u001b[2J\\ny").hasSizeLessThan(300);
    }
}
