package io.tocsin.northbound;

import static io.tocsin.northbound.NetworkStateProvider.link;
import static io.tocsin.northbound.ServerFixture.START;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Tests periodic and on-change subscriptions (RFC 8641). */
class YangPushTest extends ServerTestBase {
    private static final String ROOT = "/example-network:network";
    private static final int HOUR = 360_000;

    private final NetworkStateProvider network = new NetworkStateProvider();

    @BeforeEach
    void contribute() {
        network.set("<name>lab</name>");
        fixture.core.addProvider(network);
    }

    private String watch(String trigger) {
        String id = admin.establish(NetworkStateProvider.ALL + trigger);
        assertThat(admin.next("push-update").text("name")).isEqualTo("lab");
        return id;
    }

    private static List<String> edits(ReceivedXml update) {
        return update.all("edit").stream()
                .map(edit -> (edit.text("operation") + " " + edit.text("target").replace(ROOT, "") + " "
                                + String.join("", edit.texts("value")))
                        .strip())
                .toList();
    }

    private List<String> nextEdits() {
        return edits(admin.next("push-change-update"));
    }

    private static String hourlyFrom(Instant anchor) {
        return "<yp:periodic><yp:period>" + HOUR + "</yp:period><yp:anchor-time>" + anchor
                + "</yp:anchor-time></yp:periodic>";
    }

    @Test
    void aPeriodicUpdateHoldsWhatGetGivesAndComesAgain() {
        String id = admin.establish(NetworkStateProvider.ALL + PushParameters.periodic(10));
        assertThat(admin.bufferedNotifications()).isEmpty();
        ReceivedXml update = admin.next("push-update");
        assertThat(update.text("id")).isEqualTo(id);
        assertThat(update.first("network"))
                .hasToString(admin.get("<network/>").first("network").toString());

        network.set("<name>new</name>");
        ServerFixture.until(() -> admin.next("push-update").text("name").equals("new"));
    }

    @Test
    void aPeriodicUpdateOfNothingIsStillSent() {
        admin.establish(PushParameters.selecting("/absent") + PushParameters.periodic(HOUR));
        assertThat(admin.next("push-update").first("datastore-contents").names())
                .isEmpty();
    }

    @Test
    void updatesFallOnMultiplesOfThePeriodFromTheAnchor() {
        admin.establish(NetworkStateProvider.ALL + hourlyFrom(START.minusSeconds(1)));
        for (int hours : new int[] {-500, 3}) {
            String due = admin.establish(NetworkStateProvider.ALL
                    + hourlyFrom(START.plus(Duration.ofHours(hours)).plusMillis(30)));
            assertThat(admin.next("push-update").text("id")).isEqualTo(due);
        }
        assertThat(admin.drain()).isEmpty();
    }

    @Test
    void aModifyKeepsTheAnchorThatTheFirstUpdateSet() {
        String id = watch(PushParameters.periodic(HOUR));
        fixture.advance(Duration.ofMinutes(20));
        admin.modify(id, "<stop-time>" + START.plus(Duration.ofDays(1)) + "</stop-time>")
                .assertOk();
        admin.modify(id, PushParameters.periodic(2 * HOUR)).assertOk();
        assertThat(admin.drain()).isEmpty();

        fixture.advance(Duration.ofMinutes(10).minusMillis(30));
        admin.modify(id, PushParameters.periodic(HOUR / 2)).assertOk();
        assertThat(admin.next("push-update").text("id")).isEqualTo(id);
    }

    @Test
    void aModifyChangesPeriodAndSelection() {
        String id = watch(PushParameters.periodic(HOUR));
        admin.modify(id, PushParameters.selecting("/tocsin-state:devices") + PushParameters.periodic(10))
                .assertOk();
        for (int n = 0; n < 2; n++) {
            assertThat(admin.next("push-update").first("datastore-contents").names())
                    .containsExactly("devices");
        }
        admin.modify(id, PushParameters.ON_CHANGE).assertError("protocol", "unknown-element", "on-change");
        admin.dynamic("delete", "<id>" + id + "</id>").assertOk();
        admin.bufferedNotifications();
        assertThat(admin.drain()).isEmpty();
    }

    @Test
    void aStopTimeOrAKillEndsIt() {
        admin.establish(PushParameters.selecting("/absent") + hourlyFrom(START.minusSeconds(1)) + "<stop-time>"
                + START.plusMillis(30) + "</stop-time>");
        ServerFixture.until(() -> fixture.subscriptions().isEmpty());

        admin.dynamic("kill", "<id>" + watch(PushParameters.ON_CHANGE) + "</id>")
                .assertOk();
        assertThat(admin.next("subscription-terminated").text("reason")).isEqualTo("no-such-subscription");
    }

    @Test
    void periodsThatTheServerMissedAreOwnedUpTo() {
        watch(PushParameters.periodic(10));
        fixture.advance(Duration.ofSeconds(5));
        ReceivedXml message = admin.next();
        while (message.label().equals("push-update")) {
            message = admin.next();
        }
        assertThat(message.text("reason")).isEqualTo("insufficient-resources");
        assertThat(admin.labelsThrough("push-update")).containsExactly("subscription-resumed", "push-update");
    }

    @Test
    void eachChangeHasItsOperationAndTheNearestTarget() {
        watch(PushParameters.ON_CHANGE);
        network.set("<name>lab</name>" + link("ge-0/0/1", "a,b ü%", "<tag>x=y</tag>"));
        String entry = "/link=ge-0%2F0%2F1,a%2Cb%20%C3%BC%25";
        assertThat(nextEdits()).containsExactly("create " + entry + " ge-0/0/1a,b ü%x=y");

        network.set("<name>new</name>" + link("ge-0/0/1", "a,b ü%", "<tag>z</tag>"));
        assertThat(nextEdits())
                .containsExactly("replace /name new", "delete " + entry + "/tag=x%3Dy", "create " + entry + "/tag=z z");

        fixture.core.removeProvider(network);
        assertThat(admin.next().texts("edit")).containsExactly("edit1delete" + ROOT);
    }

    @Test
    void patchIdsCountFromZeroAndAgainAfterAResync() {
        String id = watch(PushParameters.ON_CHANGE);
        for (int n = 0; n < 2; n++) {
            network.set("<name>" + n + "</name>");
            assertThat(admin.next().text("patch-id")).isEqualTo(Integer.toString(n));
        }
        admin.resync(id).assertOk();
        assertThat(admin.bufferedNotifications()).isEmpty();
        assertThat(admin.next("push-update").text("name")).isEqualTo("1");
        network.set("");
        assertThat(admin.next().text("patch-id")).isEqualTo("0");
    }

    @Test
    void withoutSyncOnStartOnlyLaterChangesAreSent() {
        admin.establish(NetworkStateProvider.ALL + PushParameters.onChange("sync-on-start", false));
        network.set("<name>lab</name><site>1</site>");
        assertThat(nextEdits()).containsExactly("create /site 1");
    }

    @Test
    void dampeningGathersChangesAndStillShowsChurn() {
        watch(PushParameters.onChange("dampening-period", HOUR));
        network.show("<name>other</name><brief>1</brief><site>1</site>");
        network.show("<name>lab</name><site>2</site>");
        assertThat(admin.drain()).isEmpty();

        fixture.advance(Duration.ofHours(1));
        assertThat(nextEdits()).containsExactly("replace /name lab", "delete /brief", "create /site 2");
    }

    @Test
    void anExcludedChangeIsNotSentAndStartsNoDampening() {
        watch(
                "<yp:on-change><yp:dampening-period>100</yp:dampening-period><yp:excluded-change>replace</yp:excluded-change></yp:on-change>");
        fixture.advance(Duration.ofSeconds(1));
        network.show("<name>other</name>");
        network.set("");
        assertThat(nextEdits()).containsExactly("delete /name");
    }

    @Test
    void countersAreLeftOutOfOnChangeUpdates() {
        admin.establish(PushParameters.selecting("/ietf-netconf-monitoring:netconf-state") + PushParameters.ON_CHANGE);
        assertThat(admin.next("push-update").all("in-rpcs")).isEmpty();
        String id = fixture.connect("reader").id();
        assertThat(admin.next().texts("target"))
                .containsExactly("/ietf-netconf-monitoring:netconf-state/sessions/session=" + id);
    }

    @Test
    void runningHoldsTheFiltersAlone() {
        admin.establish(PushParameters.datastore("running") + PushParameters.ON_CHANGE);
        assertThat(admin.next("push-update").first("datastore-contents").names())
                .containsExactly("filters");
        admin.editFilters(
                        "<yp:selection-filter><yp:filter-id>s</yp:filter-id><yp:datastore-subtree-filter/></yp:selection-filter>")
                .assertOk();
        assertThat(admin.next().text("target"))
                .isEqualTo("/ietf-subscribed-notifications:filters/ietf-yang-push:selection-filter=s");
    }

    @Test
    void aProviderThatThrowsMakesUpdatesIncomplete() {
        watch(PushParameters.ON_CHANGE);
        network.compute(visible -> {
            throw new IllegalStateException("on purpose");
        });
        assertThat(admin.next("push-change-update").all("incomplete-update")).hasSize(1);
        admin.establish(NetworkStateProvider.ALL + PushParameters.periodic(HOUR));
        assertThat(admin.next("push-update").all("incomplete-update")).hasSize(1);

        network.set("");
        assertThat(admin.next("push-change-update").all("incomplete-update")).isEmpty();
    }

    @Test
    void anUpdateThatOutgrowsTheLimitSuspendsUntilOneFits() {
        fixture.set("push.size", "1KiB");
        watch(PushParameters.ON_CHANGE);
        network.set("<name>" + "x".repeat(2_000) + "</name><site>1</site>");
        assertThat(admin.next("subscription-suspended").text("reason")).isEqualTo("yp:update-too-big");

        network.set("<name>short</name><site>1</site>");
        admin.next("subscription-resumed");
        assertThat(nextEdits()).containsExactly("replace /name short", "create /site 1");
    }
}
