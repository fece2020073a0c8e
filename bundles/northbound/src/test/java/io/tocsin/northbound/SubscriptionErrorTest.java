package io.tocsin.northbound;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.StreamDefinition;
import io.tocsin.protocol.xml.Xml;
import java.util.List;
import java.util.Map;
import javax.xml.namespace.QName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Provokes each error identity of RFC 8640 section 7 through a real cause. */
class SubscriptionErrorTest extends ServerTestBase {
    private static final String SN = "ietf-subscribed-notifications:";
    private static final String YP = "ietf-yang-push:";
    private static final String STREAM = "<stream>NETCONF</stream>";
    private static final String HOURLY = PushParameters.periodic(360_000);
    private static final String FILTERS = PushParameters.selecting("/ietf-subscribed-notifications:filters");

    private static ReceivedXml assertIdentity(ReceivedXml reply, String tag, String identity, String named) {
        ReceivedXml error = reply.assertError("application", tag, named);
        assertThat(error.text("error-app-tag")).isEqualTo(identity);
        return error;
    }

    private static ReceivedXml hints(ReceivedXml error, String namespace, String container) {
        assertThat(Xml.children(error.first("error-info").root()))
                .map(Xml::name)
                .containsExactly(new QName(namespace, container));
        return error.first(container);
    }

    private ReceivedXml establish(String parameters) {
        return admin.dynamic("establish", parameters);
    }

    @Test
    void dscpUnavailable() {
        assertIdentity(establish(STREAM + "<dscp>46</dscp>"), "invalid-value", SN + "dscp-unavailable", "46");
    }

    @ParameterizedTest
    @ValueSource(strings = {"encode-json", "ex:encode-xml"})
    void encodingUnsupported(String encoding) {
        ReceivedXml reply = establish(STREAM + "<encoding>" + encoding + "</encoding>");
        assertIdentity(reply, "invalid-value", SN + "encoding-unsupported", encoding);
    }

    @ParameterizedTest
    @CsvSource({
        "<stream-xpath-filter>/a[</stream-xpath-filter>, /a[",
        "<stream-subtree-filter>words</stream-subtree-filter>, words",
        "<stream-filter-name>absent</stream-filter-name>, absent"
    })
    void filterUnsupported(String filter, String named) {
        Map.of("establish", establish(STREAM + filter), "modify", admin.modify(admin.establish(STREAM), filter))
                .forEach((verb, reply) -> {
                    ReceivedXml error = assertIdentity(reply, "invalid-value", SN + "filter-unsupported", named);
                    ReceivedXml hints = hints(error, NetconfTestClient.SN, verb + "-subscription-stream-error-info");
                    assertThat(hints.names()).containsExactly("filter-failure-hint");
                });
    }

    @Test
    void filterUnsupportedForASelectionThatIsNoNodeSet() {
        ReceivedXml error = assertIdentity(
                establish(PushParameters.selecting("1+1") + HOURLY), "invalid-value", SN + "filter-unsupported", "1+1");
        assertThat(hints(error, NetconfTestClient.YP, "establish-subscription-datastore-error-info")
                        .names())
                .containsExactly("filter-failure-hint");
        assertThat(fixture.subscriptions()).isEmpty();
    }

    @Test
    void insufficientResources() {
        fixture.set("subscriptions.max", 2);
        admin.establish(STREAM);
        admin.establish(FILTERS + HOURLY);
        assertIdentity(establish(STREAM), "resource-denied", SN + "insufficient-resources", "subscriptions.max");

        fixture.registry.limit(new io.tocsin.registry.RegistryLimits(1 << 20, 256, 2));
        for (String parameters : List.of(STREAM, FILTERS + HOURLY)) {
            ReceivedXml reply = fixture.connect("admin").dynamic("establish", parameters);
            assertIdentity(reply, "resource-denied", SN + "insufficient-resources", "registry");
        }
    }

    @Test
    void noSuchSubscription() {
        String foreign = fixture.connect("admin").establish(STREAM);
        for (String verb : List.of("modify", "delete")) {
            assertIdentity(
                    admin.dynamic(verb, "<id>" + foreign + "</id>"),
                    "invalid-value",
                    SN + "no-such-subscription",
                    foreign);
        }
        assertIdentity(
                admin.dynamic("kill", "<id>4294967295</id>"),
                "invalid-value",
                SN + "no-such-subscription",
                "4294967295");
        assertThat(fixture.subscriptions()).hasSize(1);
    }

    @Test
    void replayUnsupported() {
        fixture.registry.catalog().add(StreamDefinition.of("now", "").withoutReplay());
        ReceivedXml reply =
                establish("<stream>now</stream><replay-start-time>" + ServerFixture.START + "</replay-start-time>");
        assertIdentity(reply, "operation-not-supported", SN + "replay-unsupported", "now");
    }

    @Test
    void cantExclude() {
        ReceivedXml reply = establish(FILTERS + PushParameters.onChange("excluded-change", "merge"));
        assertIdentity(reply, "operation-not-supported", YP + "cant-exclude", "merge");
    }

    @ParameterizedTest
    @ValueSource(strings = {"candidate", "startup", "intended"})
    void datastoreNotSubscribable(String name) {
        assertIdentity(
                establish(PushParameters.datastore(name) + HOURLY),
                "invalid-value",
                YP + "datastore-not-subscribable",
                name);
    }

    @Test
    void noSuchSubscriptionResync() {
        String foreign = fixture.connect("admin").establish(FILTERS + PushParameters.ON_CHANGE);
        assertIdentity(admin.resync(foreign), "invalid-value", YP + "no-such-subscription-resync", foreign);
    }

    @Test
    void onChangeUnsupported() {
        ReceivedXml reply =
                establish(PushParameters.selecting("//ietf-netconf-monitoring:in-rpcs") + PushParameters.ON_CHANGE);
        assertIdentity(reply, "operation-not-supported", YP + "on-change-unsupported", "counters");
    }

    @Test
    void onChangeSyncUnsupported() {
        for (String parameters :
                List.of(STREAM, FILTERS + HOURLY, FILTERS + PushParameters.onChange("sync-on-start", false))) {
            String id = admin.establish(parameters);
            assertIdentity(admin.resync(id), "operation-not-supported", YP + "on-change-sync-unsupported", id);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 25})
    void periodUnsupported(int period) {
        fixture.set("push.period.min", "255ms");
        String id = admin.establish(FILTERS + PushParameters.periodic(26));
        Map.of(
                        "establish",
                        establish(FILTERS + PushParameters.periodic(period)),
                        "modify",
                        admin.modify(id, PushParameters.periodic(period)))
                .forEach((verb, reply) -> {
                    ReceivedXml error =
                            assertIdentity(reply, "invalid-value", YP + "period-unsupported", "push.period.min");
                    assertThat(hints(error, NetconfTestClient.YP, verb + "-subscription-datastore-error-info")
                                    .text("period-hint"))
                            .isEqualTo("26");
                });
    }

    @Test
    void updateTooBig() {
        fixture.set("push.size", "2KiB");
        ReceivedXml error = assertIdentity(
                establish(PushParameters.OPERATIONAL + HOURLY), "too-big", YP + "update-too-big", "push.size");
        ReceivedXml hints = hints(error, NetconfTestClient.YP, "establish-subscription-datastore-error-info");
        assertThat(hints.text("kilobytes-limit")).isEqualTo("2");
        assertThat(Integer.parseInt(hints.text("kilobytes-estimate"))).isGreaterThan(2);
    }

    @Test
    void syncTooBig() {
        String id = admin.establish(PushParameters.OPERATIONAL + PushParameters.ON_CHANGE);
        fixture.set("push.size", "2KiB");
        assertIdentity(
                establish(PushParameters.OPERATIONAL + PushParameters.ON_CHANGE),
                "too-big",
                YP + "sync-too-big",
                "push.size");
        ReceivedXml error = assertIdentity(admin.resync(id), "too-big", YP + "sync-too-big", "push.size");
        assertThat(hints(error, NetconfTestClient.YP, "resync-subscription-error")
                        .names())
                .containsExactly("reason", "kilobytes-estimate", "kilobytes-limit");
    }

    @Test
    void unchangingSelection() {
        ReceivedXml reply =
                establish(PushParameters.OPERATIONAL + "<yp:datastore-subtree-filter/>" + PushParameters.ON_CHANGE);
        assertIdentity(reply, "operation-failed", YP + "unchanging-selection", "empty");
    }
}
