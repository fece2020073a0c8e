package io.tocsin.southbound;

import static io.tocsin.southbound.CollectorFixture.event;
import static io.tocsin.southbound.CollectorFixture.waitUntil;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Registration;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.simulator.DeviceBuilder;
import io.tocsin.simulator.DeviceDialect;
import io.tocsin.simulator.Quirk;
import io.tocsin.simulator.SimulatedDevice;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Tests subscribing to streams, with and without filters, and to YANG-Push. */
class SubscribeTest extends CollectorTestBase {
    private static final String ODD = "/t:ping[t:n mod 2 = 1]";
    private static final String FANS = "<fans xmlns='urn:x'><rpm>%d</rpm></fans>";

    @ParameterizedTest
    @CsvSource({"false, 1", "true, 2"})
    void eachStreamHasAChannelOrElseAConnection(boolean oneChannel, int connections) throws IOException {
        Quirk[] quirks = oneChannel ? new Quirk[] {Quirk.ONE_CHANNEL} : new Quirk[0];
        SimulatedDevice device = fixture.attach(
                NAME, device().streams("NETCONF", "syslog").quirks(quirks), "streams", "NETCONF, syslog");
        waitUntil("both are subscribed to").until(() -> device.subscriptions() == 2);
        assertThat(device.connections()).isEqualTo(connections);
        emit(device, 1);
        device.emitOn("syslog", event(2));
        fixture.awaitStored(NAME, 2);
        duringOutage(device, () -> {
            emit(device, 3);
            device.emitOn("syslog", event(4));
        });
        fixture.awaitEventsThrough(NAME, 3);

        assertThat(fixture.awaitEventsThrough(NAME, 4)).containsExactlyInAnyOrder("1", "2", "3", "4");
    }

    @Test
    void anUnknownStreamIsNamedWithThoseThereAreAndHarmsNoOther() throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device(), "streams", "NETCONF, alarms");
        emit(device, 1);

        assertThat(fixture.awaitError(NAME, "refused")).startsWith("alarms: ").contains("the device lists \"NETCONF\"");
        assertThat(fixture.awaitEventsThrough(NAME, 1)).containsExactly("1");
    }

    @ParameterizedTest
    @CsvSource({"RFC_5277, true", "RFC_8639, true", "RFC_5277, false"})
    void aFilterIsSentUnlessThatIsTurnedOff(DeviceDialect dialect, boolean send) throws IOException {
        SimulatedDevice device = fixture.attach(
                NAME,
                device().speaks(dialect),
                "xpath",
                ODD,
                "namespace.t",
                CollectorFixture.NAMESPACE,
                "filter.send",
                "" + send);
        emit(device, 1, 2, 3);

        assertThat(fixture.awaitEventsThrough(NAME, 3)).containsExactly("1", "3");
        assertThat(device.requests().stream().anyMatch(request -> request.contains(ODD)))
                .isEqualTo(send);
    }

    @Test
    void aFilterThatTheDeviceRefusesIsAppliedHereAndResumingStillWorks() throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device().quirks(Quirk.REFUSES_FILTERS), "subtree", "<ping/>");
        emit(device, 1);
        device.emitAlarms(3);
        fixture.awaitEventsThrough(NAME, 1);
        duringOutage(device, () -> emit(device, 2));

        assertThat(fixture.awaitEventsThrough(NAME, 2)).containsExactly("1", "2");
    }

    @Test
    void aRequiredFilterIsNeverLeftOut() throws IOException {
        SimulatedDevice device = device().quirks(Quirk.REFUSES_FILTERS).start();
        fixture.configure(NAME, device.configuration(), "subtree", "<ping/>", "filter.send", "required");
        fixture.awaitError(NAME, "refused");

        assertThat(device.requests())
                .filteredOn(request -> request.contains("-subscription"))
                .isNotEmpty()
                .allMatch(request -> request.contains("<ping"));
    }

    @ParameterizedTest
    @CsvSource({"RFC_8639, rfc8639, datastore-contents", "IOS_XE, ios-xe, datastore-contents-xml"})
    void periodicUpdatesAreTelemetryInEitherDialect(DeviceDialect dialect, String configValue, String content)
            throws IOException {
        SimulatedDevice device = pushing(device().speaks(dialect));
        push("xpath", "/x:fans", "period", "20ms");

        assertThat(fixture.awaitStored(NAME, 2)).allSatisfy(update -> {
            assertThat(update.entry().telemetry()).isTrue();
            assertThat(update.value(content + "/fans/rpm")).contains("900");
        });
        assertThat(device.requests()).singleElement().asString().contains("period>2<");
        assertThat(fixture.status(NAME).feeds())
                .containsExactly(new DeviceStatus.Feed("push-fans", configValue, true, Optional.empty()));
    }

    @ParameterizedTest
    @EnumSource(names = {"RFC_8639", "IOS_XE"})
    void updatesOnChangeStartAfreshAfterAnOutageOrASuspension(DeviceDialect dialect) throws IOException {
        SimulatedDevice device = pushing(device().speaks(dialect));
        push("xpath", "/x:fans");
        fixture.awaitStored(NAME, 1);
        device.setState(FANS.formatted(901));
        fixture.awaitStored(NAME, 2);
        duringOutage(device, () -> device.setState(FANS.formatted(902)));
        fixture.awaitStored(NAME, 3);
        device.suspendSubscriptions();

        assertThat(fixture.awaitStored(NAME, 4))
                .extracting(update ->
                        update.type().getLocalPart() + " " + update.value("rpm").orElseThrow())
                .containsExactly("push-update 900", "push-change-update 901", "push-update 902", "push-update 902");
    }

    @ParameterizedTest
    @CsvSource({"RFC_8639, the device suggests period = 5s", "IOS_XE, error-insufficient-resources"})
    void aRefusedPeriodIsExplained(DeviceDialect dialect, String explanation) throws IOException {
        pushing(device().speaks(dialect).shortestPeriod(Duration.ofSeconds(5)));
        push("xpath", "/x:fans", "period", "1s");

        assertThat(fixture.awaitError(NAME, "refused")).contains(explanation);
    }

    @Test
    void aPushSubscriptionComesAndGoesWithoutDisturbingTheStream() throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device());
        Registration push = push("subtree", "<fans xmlns='urn:x'/>");
        waitUntil("it has begun").until(() -> device.subscriptions() == 2);
        push.close();
        waitUntil("it has ended").until(() -> device.subscriptions() == 1);

        assertThat(device.requests())
                .filteredOn(request -> request.contains("create-subscription"))
                .hasSize(1);
        assertThat(fixture.status(NAME).state()).isEqualTo(DeviceStatus.State.SUBSCRIBED);
    }

    private SimulatedDevice pushing(DeviceBuilder builder) throws IOException {
        SimulatedDevice device = builder.start();
        device.setState(FANS.formatted(900));
        fixture.configure(NAME, device.configuration(), "streams", "");
        return device;
    }

    private Registration push(String... keys) {
        return fixture.collector()
                .add(CollectorFixture.pushSettings("fans", CollectorFixture.with(Map.of("device", NAME), keys)));
    }
}
