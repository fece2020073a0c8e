package io.tocsin.northbound;

import static io.tocsin.northbound.ServerFixture.START;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Filter;
import io.tocsin.api.Registration;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.store.LogSettings;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests dynamic subscriptions to streams (RFC 8639 over NETCONF). */
class DynamicSubscriptionTest extends ServerTestBase {
    private static final String EDGE = "<stream>device/edge-1</stream>";

    private static String where(String condition) {
        return "<stream-xpath-filter>/ex:event[" + condition + "]</stream-xpath-filter>";
    }

    private static String replay(Instant start) {
        return "<replay-start-time>" + start + "</replay-start-time>";
    }

    private static String stop(Instant time) {
        return "<stop-time>" + time + "</stop-time>";
    }

    private void assertTerminated(String id, String reason) {
        ReceivedXml message = admin.next("subscription-terminated");
        assertThat(List.of(message.text("id"), message.text("reason"))).containsExactly(id, reason);
        assertThat(Xml.namespace(message.first("reason").root())).isEqualTo(NetconfTestClient.SN);
        assertThat(fixture.subscriptions()).isEmpty();
        admin.modify(id, "").assertError("application", "invalid-value", id);
    }

    @Test
    void onlyFeaturesThatWorkAreAdvertised() {
        assertThat(admin.hello.texts("capability"))
                .contains(
                        NetconfTestClient.SN
                                + "?module=ietf-subscribed-notifications&revision=2019-09-09&features=encode-xml,replay,subtree,xpath")
                .contains(NetconfTestClient.YP + "?module=ietf-yang-push&revision=2019-09-09&features=on-change");
        admin.dynamic("establish", EDGE + "<weighting>1</weighting>")
                .assertError("protocol", "unknown-element", "weighting");
    }

    @Test
    void theNetconfStreamIsServedInXmlOnTheSessionThatAsked() {
        NetconfTestClient other = fixture.connect("admin");
        admin.establish("<stream>NETCONF</stream><dscp>0</dscp><encoding>encode-xml</encoding>" + where("ex:n"));
        fixture.publishAt(1, START.minusSeconds(9));
        assertThat(admin.next(1).text("eventTime")).isEqualTo("2025-03-01T09:59:51Z");
        assertThat(other.drain()).isEmpty();
    }

    @Test
    void oneSessionHasManySubscriptionsEachWithItsFilter() {
        for (int n = 1; n <= 200; n++) {
            admin.establish(EDGE
                    + (n % 2 == 0
                            ? where("ex:n=" + n)
                            : "<stream-subtree-filter>" + ServerFixture.event(n) + "</stream-subtree-filter>"));
        }
        fixture.publishPadded(1, 210);
        assertThat(Stream.generate(() -> admin.next().label()).limit(200))
                .containsExactlyInAnyOrderElementsOf(ServerFixture.range(1, 200));
        assertThat(admin.drain()).isEmpty();
    }

    @Test
    void aSubtreeFilterWithoutANamespaceMatchesAny() {
        admin.establish(EDGE + "<stream-subtree-filter><event><n>2</n></event></stream-subtree-filter>");
        fixture.publish(1, 2);
        admin.next(2);
    }

    @Test
    void moduleNamesArePrefixesUnlessTheRequestBindsThem() {
        admin.establish(
                EDGE
                        + "<stream-xpath-filter>/tocsin-events:device-state | /ietf-alarms:alarm-notification</stream-xpath-filter>");
        admin.establish(EDGE + "<stream-xpath-filter xmlns:ietf-alarms='" + ServerFixture.EXAMPLE
                + "'>/ietf-alarms:event</stream-xpath-filter>");
        fixture.publish("edge-1", "<device-state xmlns='urn:other'/>");
        fixture.publish("edge-1", "<alarm-notification xmlns='urn:ietf:params:xml:ns:yang:ietf-alarms'/>");
        admin.next("alarm-notification");
        fixture.publish("edge-1", "<device-state xmlns='urn:tocsin:events'/>");
        admin.next("device-state");
        fixture.publish(1);
        admin.next(1);
    }

    @Test
    void aReplayFollowsTheReplyAndEndsWithReplayCompleted() {
        fixture.publishAt(1, START.minusSeconds(1));
        fixture.publish(2);
        ReceivedXml reply = admin.dynamic("establish", EDGE + replay(START));
        assertThat(reply.names()).containsExactly("id");
        assertThat(admin.bufferedNotifications()).isEmpty();
        fixture.publish(3);

        admin.next(2);
        assertThat(admin.next("replay-completed").text("id")).isEqualTo(reply.text("id"));
        admin.next(3);
    }

    @Test
    void aStartBeforeTheLogIsRevisedToItsCreationOrItsAgedTime() throws IOException {
        String tooEarly = EDGE + where("false()") + replay(START.minusSeconds(1));
        assertThat(admin.dynamic("establish", tooEarly).text("replay-start-time-revision"))
                .isEqualTo(START.toString());
        admin.next("replay-completed");

        fixture.log.configure(new LogSettings(64 << 10, Duration.ofDays(1), Duration.ofHours(1)));
        fixture.advance(Duration.ofMinutes(1));
        fixture.publishPadded(1, 200);
        fixture.log.applyRetention();
        assertThat(admin.dynamic("establish", tooEarly).text("replay-start-time-revision"))
                .isEqualTo(fixture.now().toString())
                .isEqualTo(admin.get("<streams xmlns='" + NetconfTestClient.SN + "'/>")
                        .text("replay-log-aged-time"));
    }

    @Test
    void aStopTimeEndsItWithoutAWord() {
        String id = admin.establish(EDGE + stop(START.plusSeconds(60)));
        admin.modify(id, stop(START.plusSeconds(120))).assertOk();
        fixture.advance(Duration.ofSeconds(90));
        fixture.publish(1);
        admin.next(1);

        fixture.advance(Duration.ofSeconds(31));
        ServerFixture.until(
                () -> fixture.server.sessions().get(0).subscriptions().isEmpty());
        assertThat(admin.drain()).isEmpty();
    }

    @Test
    void aReplayMayStopInThePast() {
        fixture.publishAt(1, START.minusSeconds(8));
        fixture.publish(2);
        admin.establish(EDGE + replay(START.minusSeconds(9)) + stop(START.minusSeconds(7)));
        assertThat(admin.labelsThrough("replay-completed")).containsExactly(1, "replay-completed");
        ServerFixture.until(() -> fixture.subscriptions().isEmpty());
    }

    @ParameterizedTest
    @CsvSource({
        "<replay-start-time>2025-03-01T10:00:01Z</replay-start-time>, 10:00:01",
        "<stop-time>2025-03-01T09:00:00Z</stop-time>, 09:00:00",
        "<replay-start-time>2025-03-01T08:00:00Z</replay-start-time><stop-time>2025-03-01T08:00:00Z</stop-time>, stop-time"
    })
    void timesThatMakeNoSenseAreRefused(String times, String named) {
        admin.dynamic("establish", EDGE + times).assertError("application", "invalid-value", named);
    }

    @Test
    void theReplyToAModifyPartsTheOldEventsFromTheNew() {
        fixture.publishPadded(1, 2_000);
        String id = admin.establish(EDGE + where("ex:n mod 2 = 0") + replay(START));
        admin.next(2);
        admin.modify(id, EDGE + where("ex:n mod 2 = 1")).assertOk();

        assertThat(admin.bufferedNotifications()).allMatch(event -> (int) event.label() % 2 == 0);
        assertThat(admin.labelsThrough(1_999)).allMatch(n -> (int) n % 2 == 1).doesNotHaveDuplicates();
    }

    @Test
    void aFailedModifyChangesNothing() {
        String id = admin.establish(EDGE + where("ex:n=2"));
        String before = admin.get("<subscriptions/>").toString();
        admin.modify(id, where("ex:n=") + stop(START.plusSeconds(1)))
                .assertError("application", "invalid-value", "ex:n=");
        admin.modify(id, where("ex:n=1") + stop(START)).assertError("application", "invalid-value", "stop-time");
        admin.modify(id, where("ex:n=1") + "<stream>NETCONF</stream>")
                .assertError("application", "invalid-value", "NETCONF");
        assertThat(admin.get("<subscriptions/>")).hasToString(before);

        fixture.advance(Duration.ofSeconds(2));
        fixture.publish(1, 2);
        admin.next(2);
    }

    @Test
    void nothingFollowsTheReplyToADelete() {
        fixture.publishPadded(1, 2_000);
        for (int round = 0; round < 10; round++) {
            String id = admin.establish(EDGE + replay(START));
            admin.next(1);
            admin.dynamic("delete", "<id>" + id + "</id>").assertOk();
            admin.bufferedNotifications();
            assertThat(admin.drain()).isEmpty();
        }
    }

    @Test
    void subscriptionsEndWithTheirSession() {
        NetconfTestClient client = fixture.connect("reader");
        client.establish(EDGE);
        client.establish(PushParameters.OPERATIONAL + PushParameters.ON_CHANGE);
        assertThat(admin.get("<subscriptions/>").all("subscription")).hasSize(2);
        client.close();
        ServerFixture.until(() -> fixture.subscriptions().isEmpty());
    }

    @Test
    void theTwoKindsNeverShareASession() {
        String id = admin.establish(EDGE);
        admin.create("").assertError("protocol", "operation-not-supported", "establish-subscription");
        admin.dynamic("delete", "<id>" + id + "</id>").assertOk();
        admin.create("").assertOk();
        admin.dynamic("establish", EDGE).assertError("protocol", "operation-not-supported", "create-subscription");
    }

    @Test
    void aKilledSubscriptionIsTerminated() {
        String id = admin.establish(EDGE);
        fixture.connect("admin").dynamic("kill", "<id>" + id + "</id>").assertOk();
        assertTerminated(id, "no-such-subscription");
    }

    @Test
    void aRemovedStreamTerminatesIt() {
        Registration device = fixture.registry.catalog().addDevice("edge-2");
        String id = admin.establish("<stream>device/edge-2</stream>");
        device.close();
        assertTerminated(id, "stream-unavailable");
    }

    @Test
    void aRemovedFilterTerminatesIt() {
        fixture.filters.putFile("watch", Filter.subtree("<event/>"), "watch.cfg");
        String id = admin.establish(EDGE + "<stream-filter-name>watch</stream-filter-name>");
        fixture.filters.removeFile("watch");
        assertTerminated(id, "filter-unavailable");
    }

    @Test
    void theListingHasTheTermsAndTheCounters() {
        String id = admin.establish(EDGE + where("ex:n>2") + replay(START) + stop(START.plusSeconds(60)));
        fixture.publish(1, 2, 3);
        admin.labelsThrough(3);

        ReceivedXml listed = admin.get("<subscriptions/>").first("subscription");
        assertThat(Stream.of(
                                "id",
                                "stream",
                                "stream-xpath-filter",
                                "replay-start-time",
                                "stop-time",
                                "sent-event-records",
                                "excluded-event-records",
                                "state")
                        .map(listed::text))
                .containsExactly(
                        id,
                        "device/edge-1",
                        "/ex:event[ex:n>2]",
                        "2025-03-01T10:00:00Z",
                        "2025-03-01T10:01:00Z",
                        "1",
                        "2",
                        "active");
        assertThat(listed.first("stream-xpath-filter").root().lookupNamespaceURI("ex"))
                .isEqualTo(ServerFixture.EXAMPLE);
    }
}
