package io.tocsin.simulator;

import static io.tocsin.protocol.Namespaces.EVENT_NOTIFICATIONS;
import static io.tocsin.protocol.Namespaces.SUBSCRIBED_NOTIFICATIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.xml.Xml;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class PushSubscriptionTest extends SimulatorTestBase {
    private static final String FANS = "<yp:datastore>ds:operational</yp:datastore>"
            + "<yp:datastore-xpath-filter>/env:fans</yp:datastore-xpath-filter>";
    private static final String IOS_XE_FANS =
            "<stream>yp:yang-push</stream><yp:xpath-filter>/env:fans</yp:xpath-filter>";

    private static String fans(int speed) {
        return "<fans xmlns=\"urn:example:env\"><speed>" + speed + "</speed></fans>";
    }

    private SimulatedDevice withState(DeviceBuilder builder) throws Exception {
        SimulatedDevice device = builder.start();
        device.setState(fans(1));
        device.setState("<power xmlns='urn:example:env'/>");
        return device;
    }

    @Test
    void periodicUpdatesHoldWhatIsSelectedUntilDeleted() throws Exception {
        SimulatedDevice device = withState(device());
        TestClient client = open(device);

        String reply = client.establish(
                SUBSCRIBED_NOTIFICATIONS, FANS + "<yp:periodic><yp:period>1</yp:period></yp:periodic>");
        String id = "<id>" + Xml.text(Xml.parse(reply), "id").orElseThrow() + "</id>";

        assertThat(client.next(3))
                .allMatch(update -> update.contains(id + "<datastore-contents>" + fans(1) + "</datastore-contents>"));
        String answer = client.rpc(
                "<delete-subscription xmlns='" + SUBSCRIBED_NOTIFICATIONS + "'>" + id + "</delete-subscription>");
        while (answer.startsWith("<notification")) {
            answer = client.next();
        }
        assertThat(answer).contains("<ok/>");
        assertThat(device.subscriptions()).isZero();
    }

    @Test
    void changesFollowAFirstWholeUpdate() throws Exception {
        SimulatedDevice device = withState(device());
        TestClient client = open(device);
        client.establish(SUBSCRIBED_NOTIFICATIONS, FANS + "<yp:on-change/>");
        assertThat(client.next()).contains("<push-update", fans(1));

        device.setState("<power xmlns='urn:example:env'>off</power>");
        device.setState(fans(2));
        device.removeState("urn:example:env", "fans");
        device.setState(fans(3));

        assertThat(client.next()).contains("<operation>replace</operation><target>/env:fans</target>", fans(2));
        assertThat(client.next()).contains("<operation>delete</operation>").doesNotContain("<value>");
        assertThat(client.next()).contains("<operation>create</operation>", fans(3));
    }

    @Test
    void dampeningHoldsBackAllButTheFirstChange() throws Exception {
        SimulatedDevice device = withState(device());
        TestClient client = open(device);
        client.establish(
                SUBSCRIBED_NOTIFICATIONS,
                FANS + "<yp:on-change><yp:dampening-period>360000</yp:dampening-period>"
                        + "<yp:sync-on-start>false</yp:sync-on-start></yp:on-change>");

        device.setState(fans(2));
        device.setState(fans(3));

        assertThat(client.next()).contains("<push-change-update", fans(2));
        assertThat(client.rpc("<close-session/>")).contains("<ok/>");
    }

    @Test
    void tooShortAPeriodIsRefusedWithAHint() throws Exception {
        TestClient client = open(device().shortestPeriod(Duration.ofSeconds(5)).start());
        assertThat(client.establish(
                        SUBSCRIBED_NOTIFICATIONS, FANS + "<yp:periodic><yp:period>100</yp:period></yp:periodic>"))
                .contains("ietf-yang-push:period-unsupported", "<period-hint>500</period-hint>");
    }

    @Test
    void iosXeHasItsOwnRepliesIdsAndUpdates() throws Exception {
        TestClient client = open(withState(device().speaks(DeviceDialect.RFC_5277, DeviceDialect.IOS_XE)));
        assertThat(client.hello.has(EVENT_NOTIFICATIONS)).isTrue();
        assertThat(client.establish(SUBSCRIBED_NOTIFICATIONS, FANS)).contains("operation-not-supported");
        assertThat(client.establish(EVENT_NOTIFICATIONS, IOS_XE_FANS + "<yp:period>0</yp:period>"))
                .contains("notif-bis:error-insufficient-resources")
                .doesNotContain("rpc-error");

        String reply = client.establish(EVENT_NOTIFICATIONS, IOS_XE_FANS + "<yp:period>1000</yp:period>");

        long id = Long.parseLong(Xml.text(Xml.parse(reply), "subscription-id").orElseThrow());
        assertThat(id).isGreaterThan(Integer.MAX_VALUE);
        assertThat(client.next()).contains(id + "</subscription-id><datastore-contents-xml>" + fans(1));
    }
}
