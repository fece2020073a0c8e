package io.tocsin.northbound;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Filter;
import io.tocsin.api.StreamDefinition;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.internal.status.ManagedDevice;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests that access rules apply to events and to every piece of state. */
class AccessTest extends ServerTestBase {
    private final List<ManagedDevice> devices = new CopyOnWriteArrayList<>();
    private static final String EVENTS = "<filter><event/></filter>";

    private NetconfTestClient tenant;

    @BeforeEach
    void connect() {
        tenant = fixture.connect("tenant");
    }

    private void addDevice(ManagedDevice device) {
        devices.add(device);
        fixture.core.setDevices(() -> devices);
    }

    private static ManagedDevice device(String name) {
        return new ManagedDevice() {
            @Override
            public DeviceStatus status() {
                return new DeviceStatus(
                        name,
                        name + ".example:830",
                        DeviceStatus.State.FAILED,
                        ServerFixture.START,
                        Optional.of("no route to " + name),
                        "",
                        List.of(new DeviceStatus.Feed("NETCONF", "rfc5277", false, Optional.empty())),
                        Optional.empty(),
                        new DeviceStatus.Counters(1, 2, 3, 4, 5, 6, 7));
            }

            @Override
            public void test(Consumer<DeviceTestStep> steps) {
                throw new UnsupportedOperationException();
            }
        };
    }

    @Test
    void noEventOfAHiddenSourceIsSentLiveOrReplayed() {
        fixture.publish("core-1", ServerFixture.event(1));
        fixture.publish(2);
        tenant.create("<startTime>" + ServerFixture.START + "</startTime>").assertOk();
        fixture.publish("core-1", ServerFixture.event(3));
        fixture.connect("reader").drain();
        fixture.publish(4);
        assertThat(tenant.labelsThrough(4)).containsExactly(2, "replayComplete", 4);
    }

    @Test
    void aRulesFilterHoldsBackWhatTheSubscribersWouldPass() {
        fixture.registry.rules().put("edge", List.of("edge-*"), Optional.of(Filter.subtree(ServerFixture.event(2))));
        tenant.establish("<stream>NETCONF</stream><stream-xpath-filter>true()</stream-xpath-filter>");
        fixture.publish(1, 2);
        tenant.next(2);
    }

    @Test
    void aHiddenStreamIsRefusedLikeOneThatDoesNotExist() {
        for (Function<String, ReceivedXml> subscribe :
                List.<Function<String, ReceivedXml>>of(tenant::create, stream -> tenant.dynamic("establish", stream))) {
            assertThat(subscribe
                            .apply("<stream>device/core-1</stream>")
                            .first("rpc-error")
                            .toString()
                            .replace("core-1", "core-2"))
                    .isEqualTo(subscribe
                            .apply("<stream>device/core-2</stream>")
                            .first("rpc-error")
                            .toString());
        }
    }

    @Test
    void noStateNamesAHiddenDeviceOrAnotherUsersFilterOrSession() {
        List<String> names = List.of("edge-1", "core-1");
        names.forEach(name -> addDevice(device(name)));
        NetworkStateProvider network = new NetworkStateProvider();
        network.compute(visible -> names.stream()
                .filter(visible)
                .map(name -> NetworkStateProvider.link(name, "hub", ""))
                .collect(Collectors.joining()));
        fixture.core.addProvider(network);
        fixture.allow("edge", "edge-*", "example-network");
        fixture.registry
                .catalog()
                .add(StreamDefinition.of("mixed", "").from(names).filter(Filter.subtree("<core-1/>")));
        fixture.filters.putFile("watch", Filter.subtree("<core-1/>"), "watch.cfg");
        fixture.connect("reader").create("<filter><core-1/></filter>").assertOk();
        admin.establish("<stream>device/core-1</stream>");
        fixture.connect("tenant").create("<named-profile>watch</named-profile>").assertOk();
        tenant.establish("<stream>mixed</stream><stream-filter-name>watch</stream-filter-name>");
        tenant.establish(PushParameters.OPERATIONAL + PushParameters.periodic(360_000));
        tenant.establish(PushParameters.OPERATIONAL + PushParameters.ON_CHANGE);

        assertThat(admin.rpc("<get/>").toString()).contains("core-1.example", "<from>core-1", "<core-1", ">reader<");
        for (ReceivedXml seen : List.of(tenant.next("push-update"), tenant.next("push-update"), tenant.rpc("<get/>"))) {
            assertThat(seen.toString())
                    .contains("edge-1.example", "<from>edge-1", "device/edge-1")
                    .doesNotContain("core-1", "reader", "admin");
        }
        assertThat(tenant.rpc("<get-config><source><running/></source></get-config>")
                        .texts("stream-filter"))
                .containsExactly("watch");
        assertThat(tenant.rpc("<get><filter type='xpath' select=\"/*[//*='core-1']\"/></get>")
                        .first("data")
                        .names())
                .isEmpty();
    }

    @Test
    void aProvidersStateNeedsARuleForItsModule() {
        fixture.core.addProvider(new NetworkStateProvider());
        assertThat(tenant.get("<network/>").names()).isEmpty();
        assertThat(fixture.connect("reader").get("<network/>").names()).containsExactly("network");
    }

    @Test
    void aRefusalDoesNotQuoteANamedFilter() {
        admin.editFilters(
                        "<yp:selection-filter><yp:filter-id>s</yp:filter-id><yp:datastore-xpath-filter>count(/core-1)</yp:datastore-xpath-filter></yp:selection-filter>")
                .assertOk();
        String request = PushParameters.OPERATIONAL + "<yp:selection-filter-ref>s</yp:selection-filter-ref>"
                + PushParameters.ON_CHANGE;
        admin.dynamic("establish", request).assertError("application", "invalid-value", "core-1");
        assertThat(tenant.dynamic("establish", request)
                        .assertError("application", "invalid-value")
                        .toString())
                .doesNotContain("core-1");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<kill-session><session-id>1</session-id></kill-session>",
                "<kill-subscription xmlns='" + NetconfTestClient.SN + "'><id>1</id></kill-subscription>",
                "<lock><target><running/></target></lock>",
                "<unlock><target><running/></target></unlock>",
                "<edit-config><target><running/></target><config/></edit-config>",
                "<copy-config><target><running/></target><source><config/></source></copy-config>"
            })
    void onlyAnAdminKillsLocksOrEdits(String operation) {
        fixture.connect("reader").rpc(operation).assertError("protocol", "access-denied", "admin", "reader");
    }

    @Test
    void aChangedRuleAppliesToAnOpenSubscription() {
        tenant.create(EVENTS).assertOk();
        fixture.allow("edge", "core-*");
        fixture.publish(1);
        fixture.publish("core-1", ServerFixture.event(2));
        tenant.next(2);
    }

    @Test
    void aNarrowedRuleHoldsBackEventsThatWaitForAStalledClient() {
        tenant.create(EVENTS).assertOk();
        fixture.publishPadded(1, 1_000);
        fixture.allow("edge", "edge-2");
        fixture.publish("edge-2", ServerFixture.event(0));
        assertThat(tenant.labelsThrough(0)).hasSizeLessThan(320);
    }

    @Test
    void withdrawnAccessTerminatesASubscription() {
        tenant.establish("<stream>device/edge-1</stream>");
        fixture.allow("edge", "edge-2");
        assertThat(tenant.next("subscription-terminated").text("reason")).isEqualTo("stream-unavailable");
    }

    @Test
    void stateThatBecomesHiddenIsReportedAsDeleted() {
        addDevice(device("edge-1"));
        tenant.establish(PushParameters.selecting("/tocsin-state:devices") + PushParameters.ON_CHANGE);
        tenant.next("push-update");
        addDevice(device("core-1"));
        fixture.allow("edge", "edge-2");
        assertThat(tenant.next("push-change-update").texts("edit"))
                .containsExactly("edit1delete/tocsin-state:devices/device=edge-1");
    }

    @Test
    void aUserWhoLosesEveryRuleCanOnlyLeave() {
        tenant.establish(PushParameters.selecting("/tocsin-state:devices") + PushParameters.ON_CHANGE);
        tenant.next("push-update");
        fixture.registry.rules().remove("edge");
        assertThat(tenant.next("subscription-terminated").text("reason")).isEqualTo("yp:unchanging-selection");
        tenant.rpc("<get/>").assertError("protocol", "access-denied", "tenant");
        tenant.rpc("<close-session/>").assertOk();
    }
}
