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

/** Each error identity of RFC 8640 section 7, from a real cause. */
class SubscriptionErrorTest extends WithRig {
    private static final String SN = "ietf-subscribed-notifications:";
    private static final String YP = "ietf-yang-push:";
    private static final String STREAM = "<stream>NETCONF</stream>";
    private static final String HOURLY = Push.periodic(360_000);
    private static final String FILTERS = Push.selecting("/ietf-subscribed-notifications:filters");

    private static Received assertIdentity(Received reply, String tag, String identity, String named) {
        Received error = reply.assertError("application", tag, named);
        assertThat(error.text("error-app-tag")).isEqualTo(identity);
        return error;
    }

    private static Received hints(Received error, String namespace, String container) {
        assertThat(Xml.children(error.first("error-info").root()))
                .map(Xml::name)
                .containsExactly(new QName(namespace, container));
        return error.first(container);
    }

    private Received establish(String parameters) {
        return admin.dynamic("establish", parameters);
    }

    @Test
    void dscpUnavailable() {
        assertIdentity(establish(STREAM + "<dscp>46</dscp>"), "invalid-value", SN + "dscp-unavailable", "46");
    }

    @ParameterizedTest
    @ValueSource(strings = {"encode-json", "ex:encode-xml"})
    void encodingUnsupported(String encoding) {
        Received reply = establish(STREAM + "<encoding>" + encoding + "</encoding>");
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
                    Received error = assertIdentity(reply, "invalid-value", SN + "filter-unsupported", named);
                    Received hints = hints(error, Client.SN, verb + "-subscription-stream-error-info");
                    assertThat(hints.names()).containsExactly("filter-failure-hint");
                });
    }

    @Test
    void filterUnsupportedForASelectionThatIsNoNodeSet() {
        Received error = assertIdentity(
                establish(Push.selecting("1+1") + HOURLY), "invalid-value", SN + "filter-unsupported", "1+1");
        assertThat(hints(error, Client.YP, "establish-subscription-datastore-error-info")
                        .names())
                .containsExactly("filter-failure-hint");
        assertThat(rig.subscriptions()).isEmpty();
    }

    @Test
    void insufficientResources() {
        rig.set("subscriptions.max", 2);
        admin.establish(STREAM);
        admin.establish(FILTERS + HOURLY);
        assertIdentity(establish(STREAM), "resource-denied", SN + "insufficient-resources", "subscriptions.max");

        rig.registry.limit(new io.tocsin.registry.RegistryLimits(1 << 20, 256, 2));
        for (String parameters : List.of(STREAM, FILTERS + HOURLY)) {
            Received reply = rig.connect("admin").dynamic("establish", parameters);
            assertIdentity(reply, "resource-denied", SN + "insufficient-resources", "registry");
        }
    }

    @Test
    void noSuchSubscription() {
        String foreign = rig.connect("admin").establish(STREAM);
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
        assertThat(rig.subscriptions()).hasSize(1);
    }

    @Test
    void replayUnsupported() {
        rig.registry.catalog().add(StreamDefinition.of("now", "").withoutReplay());
        Received reply = establish("<stream>now</stream><replay-start-time>" + Rig.START + "</replay-start-time>");
        assertIdentity(reply, "operation-not-supported", SN + "replay-unsupported", "now");
    }

    @Test
    void cantExclude() {
        Received reply = establish(FILTERS + Push.onChange("excluded-change", "merge"));
        assertIdentity(reply, "operation-not-supported", YP + "cant-exclude", "merge");
    }

    @ParameterizedTest
    @ValueSource(strings = {"candidate", "startup", "intended"})
    void datastoreNotSubscribable(String name) {
        assertIdentity(
                establish(Push.datastore(name) + HOURLY), "invalid-value", YP + "datastore-not-subscribable", name);
    }

    @Test
    void noSuchSubscriptionResync() {
        String foreign = rig.connect("admin").establish(FILTERS + Push.ON_CHANGE);
        assertIdentity(admin.resync(foreign), "invalid-value", YP + "no-such-subscription-resync", foreign);
    }

    @Test
    void onChangeUnsupported() {
        Received reply = establish(Push.selecting("//ietf-netconf-monitoring:in-rpcs") + Push.ON_CHANGE);
        assertIdentity(reply, "operation-not-supported", YP + "on-change-unsupported", "counters");
    }

    @Test
    void onChangeSyncUnsupported() {
        for (String parameters : List.of(STREAM, FILTERS + HOURLY, FILTERS + Push.onChange("sync-on-start", false))) {
            String id = admin.establish(parameters);
            assertIdentity(admin.resync(id), "operation-not-supported", YP + "on-change-sync-unsupported", id);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 25})
    void periodUnsupported(int period) {
        rig.set("push.period.min", "255ms");
        String id = admin.establish(FILTERS + Push.periodic(26));
        Map.of(
                        "establish",
                        establish(FILTERS + Push.periodic(period)),
                        "modify",
                        admin.modify(id, Push.periodic(period)))
                .forEach((verb, reply) -> {
                    Received error =
                            assertIdentity(reply, "invalid-value", YP + "period-unsupported", "push.period.min");
                    assertThat(hints(error, Client.YP, verb + "-subscription-datastore-error-info")
                                    .text("period-hint"))
                            .isEqualTo("26");
                });
    }

    @Test
    void updateTooBig() {
        rig.set("push.size", "2KiB");
        Received error =
                assertIdentity(establish(Push.OPERATIONAL + HOURLY), "too-big", YP + "update-too-big", "push.size");
        Received hints = hints(error, Client.YP, "establish-subscription-datastore-error-info");
        assertThat(hints.text("kilobytes-limit")).isEqualTo("2");
        assertThat(Integer.parseInt(hints.text("kilobytes-estimate"))).isGreaterThan(2);
    }

    @Test
    void syncTooBig() {
        String id = admin.establish(Push.OPERATIONAL + Push.ON_CHANGE);
        rig.set("push.size", "2KiB");
        assertIdentity(establish(Push.OPERATIONAL + Push.ON_CHANGE), "too-big", YP + "sync-too-big", "push.size");
        Received error = assertIdentity(admin.resync(id), "too-big", YP + "sync-too-big", "push.size");
        assertThat(hints(error, Client.YP, "resync-subscription-error").names())
                .containsExactly("reason", "kilobytes-estimate", "kilobytes-limit");
    }

    @Test
    void unchangingSelection() {
        Received reply = establish(Push.OPERATIONAL + "<yp:datastore-subtree-filter/>" + Push.ON_CHANGE);
        assertIdentity(reply, "operation-failed", YP + "unchanging-selection", "empty");
    }
}
