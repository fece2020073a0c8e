package io.tocsin.northbound;

import static io.tocsin.northbound.ServerFixture.START;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Registration;
import io.tocsin.api.StreamDefinition;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.event.Notifications;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.store.LogSettings;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests subscriptions of RFC 5277. */
class CreateSubscriptionTest extends ServerTestBase {
    private static final String EDGE = "<stream>device/edge-1</stream>";
    private static final String STREAMS =
            "<netconf xmlns='" + Namespaces.NETMOD_NOTIFICATION + "'><streams/></netconf>";

    private static String since(Object start) {
        return "<startTime>" + start + "</startTime>";
    }

    private static String between(Object start, Object stop) {
        return since(start) + "<stopTime>" + stop + "</stopTime>";
    }

    private ReceivedXml listed(String stream) {
        return admin.get(STREAMS).all("stream").stream()
                .filter(entry -> entry.text("name").equals(stream))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void helloListsTheCapabilities() {
        assertThat(admin.hello.texts("capability"))
                .contains(Hello.BASE_1_0, Hello.BASE_1_1, Hello.NOTIFICATION, Hello.INTERLEAVE, Hello.XPATH)
                .contains(Namespaces.NOTIFICATION + "?module=notifications&revision=2008-07-14");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "<stream>NETCONF</stream>", "<stream>\n NETCONF\n</stream>"})
    void theDefaultStreamIsNetconfAndHoldsEverySource(String stream) {
        assertThat(listed("NETCONF").text("description")).isNotBlank();
        admin.create(stream).assertOk();
        fixture.publish("edge-1", ServerFixture.event(1));
        fixture.publish("core-1", ServerFixture.event(2));
        assertThat(admin.labelsThrough(2)).endsWith(1, 2);
    }

    @ParameterizedTest
    @ValueSource(strings = {Hello.BASE_1_0, Hello.BASE_1_1})
    void aNotificationIsAWholeXmlDocumentWithItsTime(String base) {
        NetconfTestClient client = ServerFixture.afterHello(fixture.open("reader"), base);
        client.create(EDGE).assertOk();
        fixture.publish(
                "edge-1",
                Notifications.start(START.minusSeconds(5))
                        .raw(ServerFixture.event(1, "<text end=']]>]]>'>Köln &amp; 東京</text>"))
                        .toString());

        ReceivedXml event = client.next(1);
        assertThat(event.text("eventTime")).isEqualTo("2025-03-01T09:59:55Z");
        assertThat(event.text("text")).isEqualTo("Köln & 東京");
        assertThat(event.first("text").root().getAttribute("end")).isEqualTo("]]>]]>");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<notification xmlns='%s'><eventTime>%s</eventTime>%s</notification>",
                "<!-- > --><?pi >?>\n<notification xmlns='%s' a='>'><eventTime>%s</eventTime>%s</notification>",
                "<notification xmlns='%s' xmlns:t='urn:tocsin:events' t:source='core-1'><eventTime>%s</eventTime>%s</notification>",
                "<tocsin:notification xmlns:tocsin='%s'><tocsin:eventTime>%s</tocsin:eventTime>%s</tocsin:notification>"
            })
    void onlyTheServerNamesTheSource(String wrapper) {
        admin.create(EDGE).assertOk();
        fixture.publish("edge-1", wrapper.formatted(Namespaces.NOTIFICATION, START, ServerFixture.event(1)));
        assertThat(admin.next(1).root().getAttributeNS(Namespaces.TOCSIN, "source"))
                .isEqualTo("edge-1");

        fixture.set("source.attribute", false);
        fixture.publish("edge-1", wrapper.formatted(Namespaces.NOTIFICATION, START, ServerFixture.event(2)));
        assertThat(admin.next(2).root().hasAttributeNS(Namespaces.TOCSIN, "source"))
                .isFalse();
    }

    @Test
    void theReplyPrecedesAReplayThatIsReadyAtOnce() {
        fixture.publish(1, 2);
        for (int round = 0; round < 50; round++) {
            admin.create(EDGE + between(START, START)).assertOk();
            assertThat(admin.bufferedNotifications()).isEmpty();
            assertThat(admin.labelsThrough("notificationComplete"))
                    .containsExactly(1, 2, "replayComplete", "notificationComplete");
        }
    }

    @Test
    void withoutAStartTimeNothingIsReplayedAndNoReplayCompleteIsSent() {
        fixture.publish(1);
        admin.create(EDGE).assertOk();
        fixture.publish(2);
        assertThat(admin.labelsThrough(2)).containsExactly(2);
        assertThat(admin.drain()).isEmpty();
    }

    @Test
    void replayGoesByEventTimeInAnyTimeZoneWithBothBoundsIncluded() {
        int[] minutesAgo = {10, 31, 30, -60, 9, 20};
        for (int n = 0; n < minutesAgo.length; n++) {
            fixture.publishAt(n, START.minus(Duration.ofMinutes(minutesAgo[n])));
        }
        admin.create(EDGE + between("2025-03-01T15:15:00+05:45", "2025-02-28T23:50:00.000-10:00"))
                .assertOk();
        assertThat(admin.labelsThrough("replayComplete")).containsExactly(0, 2, 5, "replayComplete");
    }

    @Test
    void anEventTimeKeepsItsZoneAndIsComparedAsAnInstant() {
        String time = "2025-03-01T11:59:00+02:00";
        fixture.publish(
                "edge-1",
                "<notification xmlns='%s'><eventTime>%s</eventTime>%s</notification>"
                        .formatted(Namespaces.NOTIFICATION, time, ServerFixture.event(1)));
        admin.create(EDGE + between(START.minusSeconds(60), START.minusSeconds(59)))
                .assertOk();
        assertThat(admin.next(1).text("eventTime")).isEqualTo(time);
    }

    @Test
    void replayCompleteComesOnceBetweenTheReplayAndLiveEvents() {
        fixture.publishPadded(1, 300);
        admin.create(EDGE + since("1970-01-01T00:00:00Z")).assertOk();
        fixture.publishPadded(301, 600);
        assertThat(admin.labelsThrough(300)).isEqualTo(ServerFixture.range(1, 300));
        admin.next("replayComplete");
        assertThat(admin.labelsThrough(600)).isEqualTo(ServerFixture.range(301, 600));
    }

    @Test
    void noFilterHoldsBackTheTwoMarkers() {
        fixture.publish(1);
        admin.create(EDGE + "<filter/>" + between(START, START)).assertOk();
        for (String marker : List.of("replayComplete", "notificationComplete")) {
            assertThat(Xml.namespace(admin.next(marker).first(marker).root()))
                    .isEqualTo(Namespaces.NETMOD_NOTIFICATION);
        }
    }

    @Test
    void aFutureStopTimeEndsAQuietSubscriptionAndTheSessionTakesAnother() {
        admin.create(EDGE + between(START, START.plusSeconds(60))).assertOk();
        admin.next("replayComplete");
        fixture.publish(1);
        admin.next(1);
        assertThat(admin.drain()).isEmpty();

        fixture.advance(Duration.ofSeconds(61));
        admin.next("notificationComplete");
        fixture.publish(2);
        admin.create(EDGE).assertOk();
        fixture.publish(3);
        assertThat(admin.labelsThrough(3)).containsExactly(3);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<filter type='subtree'><event xmlns='urn:example:event'><n>2</n></event></filter>",
                "<filter><event><n>2</n></event></filter>",
                "<filter xmlns=''><event><n> 2 </n></event></filter>",
                "<nc:filter xmlns:nc='urn:ietf:params:xml:ns:netconf:base:1.0' nc:type='xpath' nc:select='/*/*=2'/>",
                "<filter type='xpath' xmlns:e='urn:example:event' select='/e:event[e:n=2]/e:n'/>"
            })
    void aFilterPassesWholeEventsHoweverItIsSpelt(String filter) {
        fixture.publish(1);
        fixture.publish("edge-1", ServerFixture.event(2, "<card>7</card>"));
        fixture.publish(3);
        admin.create(filter + EDGE + since(START)).assertOk();
        assertThat(admin.next(2).text("card")).isEqualTo("7");
        admin.next("replayComplete");
    }

    @ParameterizedTest
    @CsvSource({
        "<stopTime>2025-03-01T11:00:00Z</stopTime>, missing-element, startTime, 11:00:00",
        "<startTime>2025-03-01T10:00:00.001Z</startTime>, bad-element, startTime, 00.001Z",
        "<startTime>2025-03-01T09:00:00Z</startTime><stopTime>2025-03-01T09:30:00+01:00</stopTime>, bad-element, stopTime, 09:30",
        "<startTime>2025-03-01T09:00:00</startTime>, bad-element, startTime, RFC 3339",
        "<startTime>2025-03-01T09:00:00Z</startTime><stopTime>soon</stopTime>, bad-element, stopTime, soon",
        "<stream>a</stream><stream>b</stream>, bad-element, stream, twice",
        "<starttime>2025-03-01T09:00:00Z</starttime>, unknown-element, starttime, startTime",
        "<filter>/event</filter>, bad-element, filter, /event",
        "<filter type='regex'/>, bad-attribute, filter, regex",
        "<filter type='xpath'/>, missing-attribute, filter, select"
    })
    void aWrongParameterIsNamedInTheErrorInfo(String parameters, String tag, String element, String named) {
        assertThat(admin.create(parameters).assertError("protocol", tag, named).text("bad-element"))
                .isEqualTo(element);
        assertThat(fixture.subscriptions()).isEmpty();
        admin.create("").assertOk();
    }

    @ParameterizedTest
    @CsvSource({
        "<stream>device/edge-9</stream>, edge-9",
        "<filter type='xpath' select='/event[n='/>, /event[n=",
        "<filter type='xpath' select='/lost:event'/>, lost"
    })
    void anUnknownStreamOrABrokenFilterIsRefused(String parameters, String named) {
        admin.create(parameters).assertError("application", "invalid-value", named);
    }

    @Test
    void aStreamWithoutReplaySaysSoAndRefusesIt() {
        fixture.registry.catalog().add(StreamDefinition.of("now", "Live only").withoutReplay());
        assertThat(listed("now").names()).containsExactly("name", "description", "replaySupport");
        assertThat(listed("now").text("replaySupport")).isEqualTo("false");
        ReceivedXml error =
                admin.create("<stream>now</stream>" + since(START)).assertError("protocol", "operation-failed", "now");
        assertThat(error.names()).doesNotContain("error-info");
    }

    @Test
    void aStreamWithReplayHasItsLogCreationTime() {
        assertThat(listed("NETCONF").names())
                .containsExactly("name", "description", "replaySupport", "replayLogCreationTime");
        assertThat(listed("NETCONF").text("replaySupport")).isEqualTo("true");
        assertThat(listed("NETCONF").text("replayLogCreationTime")).isEqualTo(START.toString());
    }

    @Test
    void theAgedTimeAppearsOnceEventsHaveAgedOut() throws IOException {
        fixture.log.configure(new LogSettings(64 << 10, Duration.ofDays(1), Duration.ofHours(1)));
        fixture.advance(Duration.ofMinutes(1));
        fixture.publishPadded(1, 200);
        fixture.log.applyRetention();
        assertThat(listed("NETCONF").text("replayLogAgedTime"))
                .isEqualTo(fixture.now().toString());

        admin.create(EDGE + since(START)).assertOk();
        List<Object> replayed = admin.labelsThrough(200);
        assertThat(replayed).hasSizeLessThan(200).isEqualTo(ServerFixture.range(201 - replayed.size(), 200));
    }

    @Test
    void aSecondSubscriptionFailsAndLeavesTheFirst() {
        admin.create(EDGE).assertOk();
        assertThat(admin.create("").assertError("protocol", "operation-failed").names())
                .doesNotContain("error-info");
        fixture.publish(1);
        admin.next(1);
    }

    @Test
    void requestsAreAnsweredAmidNotifications() {
        fixture.publishPadded(1, 1_000);
        admin.create(EDGE + since(START)).assertOk();
        admin.rpc("<lock><target><running/></target></lock>").assertOk();
        assertThat(admin.get(STREAMS).texts("name")).contains("NETCONF");
        assertThat(admin.labelsThrough(1_000)).isEqualTo(ServerFixture.range(1, 1_000));
    }

    @Test
    void closeSessionEndsASessionAmidNotifications() {
        fixture.publishPadded(1, 1_000);
        admin.create(EDGE + since(START)).assertOk();
        admin.rpc("<close-session/>").assertOk();
        assertThat(admin.readToEnd()).isEmpty();
        assertThat(fixture.subscriptions()).isEmpty();
    }

    @Test
    void aSubscriptionThatIsKilledOrLosesItsStreamIsCompleted() {
        Registration stream =
                fixture.registry.catalog().add(StreamDefinition.of("brief", "").from(List.of("none")));
        admin.create("<stream>brief</stream>").assertOk();
        assertThat(fixture.registry
                        .unrestricted()
                        .kill(fixture.subscriptions().get(0).id()))
                .isTrue();
        admin.next("notificationComplete");

        admin.create("<stream>brief</stream>").assertOk();
        stream.close();
        admin.next("notificationComplete");
    }

    @Test
    void aRegistryThatStopsEndsTheSessionRatherThanCallItComplete() {
        admin.create(EDGE).assertOk();
        fixture.registry.close();
        assertThat(admin.readToEnd()).isEmpty();
    }
}
