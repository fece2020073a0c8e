package io.tocsin.southbound;

import static io.tocsin.southbound.CollectorFixture.event;
import static io.tocsin.southbound.CollectorFixture.waitUntil;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.simulator.DeviceDialect;
import io.tocsin.simulator.Quirk;
import io.tocsin.simulator.RebootOption;
import io.tocsin.simulator.SimulatedDevice;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Resuming over real SSH and a real log. The simulation covers the combinations. */
class ResumeTest extends CollectorTestBase {
    @ParameterizedTest
    @CsvSource({"RFC_5277, 0", "RFC_5277, -9", "RFC_8639, 0", "RFC_8639, 11"})
    void anOutageIsFilledWhateverTheDevicesClockSays(DeviceDialect dialect, int hoursOff) throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device().speaks(dialect).clock(offBy(hoursOff)));
        emit(device, 1, 2);
        fixture.awaitEventsThrough(NAME, 2);
        duringOutage(device, () -> emit(device, 3, 4));

        assertThat(fixture.awaitEventsThrough(NAME, 4)).containsExactly("1", "2", "3", "4");
        assertThat(fixture.status(NAME).counters().reconnects()).isEqualTo(1);
    }

    @ParameterizedTest
    @EnumSource(names = {"EMPTY_DISCOVERY", "NO_REPLAY_MARKER"})
    void identicalEventsAllCountWithoutDiscoveryOrMarker(Quirk quirk) throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device().quirks(quirk));
        Instant second = device.now().truncatedTo(ChronoUnit.SECONDS);
        IntStream.of(1, 1).forEach(n -> device.emit(event(n), second));
        fixture.awaitStored(NAME, 2);
        duringOutage(device, () -> IntStream.of(1, 2).forEach(n -> device.emit(event(n), second)));

        assertThat(fixture.awaitEventsThrough(NAME, 2)).containsExactly("1", "1", "1", "2");
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "-9, 0", "11, 0", "-9, 1000", "11, 1000"})
    void anOutageBeforeTheFirstEventIsFilled(int hoursOff, int alarms) throws IOException {
        SimulatedDevice device = device().clock(offBy(hoursOff)).start();
        device.emit(event(0), device.now().minusSeconds(600));
        fixture.configure(NAME, device.configuration());
        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
        duringOutage(device, () -> {
            device.emitAlarms(alarms);
            emit(device, 1);
        });

        // A clock that is wrong and has never been seen makes the replay start early, and what it brings is kept.
        assertThat(fixture.awaitEventsThrough(NAME, 1))
                .filteredOn(label -> hoursOff == 0 || !label.equals("0"))
                .hasSize(alarms + 1)
                .doesNotContain("0", "events-missed");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "REPLAY_BY_MODULE CREATION_TIME_OF_EARLIEST_EVENT",
                "REPLAY_IN_ANY_ORDER NO_REPLAY_MARKER EMPTY_DISCOVERY",
                "REPLAYS_WHOLE_LOG SEQUENCE_HEADER",
                "REPLAY_BY_MODULE ZONELESS_TIMES",
                "UNREADABLE_TIMES ENVELOPE"
            })
    void aReplayThatIsCutAndThenInterruptedByARestartLosesAndRepeatsNothing(String quirks) throws Exception {
        Quirk[] drawn = Arrays.stream(quirks.split(" ")).map(Quirk::valueOf).toArray(Quirk[]::new);
        SimulatedDevice device = fixture.attach(NAME, device().quirks(drawn));
        IntStream.range(0, 50).forEach(n -> device.emit(eventOfModule(n)));
        fixture.awaitEventsThrough(NAME, 49);
        AtomicReference<CompletableFuture<?>> cut = new AtomicReference<>();
        duringOutage(device, () -> {
            IntStream.range(50, 600).forEach(n -> device.emit(eventOfModule(n)));
            cut.set(device.cutDuringReplay(300));
        });
        waitUntil("the replay is cut").until(cut.get()::isDone);
        fixture.restart();
        device.restore();
        fixture.configure(NAME, device.configuration());
        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
        emit(device, 600);
        assertThat(fixture.awaitEventsThrough(NAME, 600))
                .containsExactlyInAnyOrderElementsOf(IntStream.rangeClosed(0, 600)
                        .mapToObj(Integer::toString)
                        .toList());
    }

    @ParameterizedTest
    @EnumSource(names = {"RFC_5277", "RFC_8639"})
    void aModuleWithoutReplayMakesEveryOutageAGapAndTheRestIsStillReplayed(DeviceDialect dialect) throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device().speaks(dialect).modulesWithoutReplay("m2"));
        device.emit(eventOfModule(1));
        fixture.awaitEventsThrough(NAME, 1);
        duringOutage(device, () -> IntStream.of(2, 3).forEach(n -> device.emit(eventOfModule(n))));
        assertThat(fixture.awaitEventsThrough(NAME, 3)).containsExactly("1", "events-missed", "3");
        assertThat(fixture.stored(NAME).get(1).value("reason").orElseThrow()).contains("does not replay \"m2\"");
    }

    @ParameterizedTest
    @EnumSource(names = {"RFC_5277", "RFC_8639"})
    void aLogThatIsCreatedByItsFirstEventIsNoGap(DeviceDialect dialect) throws IOException {
        SimulatedDevice device =
                fixture.attach(NAME, device().speaks(dialect).quirks(Quirk.CREATION_TIME_OF_EARLIEST_EVENT));
        duringOutage(device, () -> {
            device.stepClock(Duration.ofMinutes(1));
            emit(device, 1);
        });
        fixture.awaitEventsThrough(NAME, 1);
        emit(device, 2);
        assertThat(fixture.awaitEventsThrough(NAME, 2)).containsExactly("1", "2");
    }

    @Test
    void aDeviceWithoutAMarkerThatRebootsIntoTheYear2000IsHeard() throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device().quirks(Quirk.NO_REPLAY_MARKER, Quirk.EMPTY_DISCOVERY));
        emit(device, 1);
        fixture.awaitEventsThrough(NAME, 1);
        duringOutage(device, () -> {
            device.reboot(RebootOption.CLOCK_TO_YEAR_2000);
            emit(device, 2);
        });
        assertThat(fixture.awaitEventsThrough(NAME, 2)).containsSubsequence("1", "2");
    }

    @Test
    void aTimeWithoutAZoneIsReadInTheConfiguredOne() throws IOException {
        SimulatedDevice device = fixture.attach(
                NAME,
                device().quirks(Quirk.ZONELESS_TIMES).timeZone(ZoneId.of("Asia/Tokyo")),
                "timezone",
                "Asia/Tokyo");
        Instant time = device.now().truncatedTo(ChronoUnit.SECONDS);
        device.emit(event(1), time);
        fixture.awaitEventsThrough(NAME, 1);
        duringOutage(device, () -> emit(device, 2));
        assertThat(fixture.awaitEventsThrough(NAME, 2)).containsExactly("1", "2");
        assertThat(fixture.stored(NAME).get(0).eventTime()).isEqualTo(time);
    }

    @Test
    void settingTheZoneOfADeviceThatWasCollectedWithoutOneRepeatsNothing() throws IOException {
        SimulatedDevice device =
                fixture.attach(NAME, device().quirks(Quirk.ZONELESS_TIMES).timeZone(ZoneId.of("Asia/Tokyo")));
        emit(device, 1, 2);
        fixture.awaitEventsThrough(NAME, 2);
        fixture.configure(NAME, device.configuration(), "timezone", "Asia/Tokyo");
        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
        emit(device, 3);
        assertThat(fixture.awaitEventsThrough(NAME, 3)).containsExactly("1", "2", "3");
    }

    @Test
    void aClockThatStepsBackHidesNothing() throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device());
        emit(device, 1);
        fixture.awaitEventsThrough(NAME, 1);
        duringOutage(device, () -> {
            emit(device, 2);
            device.stepClock(Duration.ofHours(-3));
            emit(device, 3);
        });

        assertThat(fixture.awaitEventsThrough(NAME, 3)).containsExactly("1", "2", "3");
    }

    @ParameterizedTest
    @CsvSource({"0, false, replay", "1, false, overflowed", "99, true, anew"})
    void aGapIsAnnouncedOnceWithItsCause(int capacity, boolean reboots, String cause) throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device().replayLog(capacity));
        emit(device, 1);
        fixture.awaitEventsThrough(NAME, 1);
        duringOutage(device, () -> {
            emit(device, 2);
            if (reboots) {
                device.reboot();
            } else {
                device.emit("<later xmlns='urn:x'/>");
            }
        });
        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
        emit(device, 3);

        assertThat(fixture.awaitEventsThrough(NAME, 3))
                .filteredOn(label -> !label.equals("later"))
                .containsExactly("1", "events-missed", "3");
        assertThat(fixture.stored(NAME).get(1).value("reason").orElseThrow()).contains(cause);
    }

    @Test
    void aRestartAndAChangedConfigurationResumeFromTheLog() throws Exception {
        SimulatedDevice device = fixture.attach(NAME, device());
        emit(device, 1);
        fixture.awaitEventsThrough(NAME, 1);
        fixture.restart();
        emit(device, 2);
        fixture.configure(NAME, device.configuration());
        fixture.awaitEventsThrough(NAME, 2);
        emit(device, 3);
        fixture.configure(NAME, device.configuration(), "dialect", "rfc8639");
        emit(device, 4);

        assertThat(fixture.awaitEventsThrough(NAME, 4)).containsExactly("1", "2", "3", "4");
    }

    @Test
    void backfillFetchesHistoryOnFirstContactOnly() throws Exception {
        SimulatedDevice device = device().start();
        device.emit(event(1), device.now().minus(Duration.ofHours(3)));
        device.emit(event(2), device.now().minus(Duration.ofHours(1)));
        fixture.configure(NAME, device.configuration(), "backfill", "2h");
        fixture.awaitEventsThrough(NAME, 2);
        fixture.configure(NAME, device.configuration(), "backfill", "9h");
        emit(device, 3);

        assertThat(fixture.awaitEventsThrough(NAME, 3)).containsExactly("2", "3");
    }

    @Test
    void whatASuspensionOrTerminationWithholdsIsReplayed() throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device().speaks(DeviceDialect.RFC_8639));
        emit(device, 1);
        device.suspendSubscriptions();
        emit(device, 2);
        fixture.awaitEventsThrough(NAME, 2);
        device.terminateSubscriptions();
        emit(device, 3);

        assertThat(fixture.awaitEventsThrough(NAME, 3)).containsExactly("1", "2", "3");
    }

    @Test
    void aPulledCableIsFoundByKeepalivesThatAreNoRpcs() throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device(), "keepalive", "300ms");
        emit(device, 1);
        fixture.awaitEventsThrough(NAME, 1);
        List<String> requests = device.requests();
        device.silence();
        emit(device, 2);
        fixture.awaitError(NAME, "keepalive");
        assertThat(device.requests()).isEqualTo(requests);
        device.restore();

        assertThat(fixture.awaitEventsThrough(NAME, 2)).containsExactly("1", "2");
    }

    @Test
    void aDeviceThatAnotherNodeHasIsLeftAloneAndResumedWhenItReturns() throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device());
        emit(device, 1);
        fixture.awaitEventsThrough(NAME, 1);
        fixture.controllableLog().moveAway(NAME, "node-b");
        emit(device, 2);
        fixture.awaitState(NAME, DeviceStatus.State.STANDBY);
        waitUntil("the device is let go").until(() -> device.connections() == 0);
        assertThat(fixture.status(NAME).owner()).isEqualTo("node-b");
        fixture.controllableLog().moveBack(NAME);

        assertThat(fixture.awaitEventsThrough(NAME, 2)).containsExactly("1", "2");
    }

    @Test
    void aDeviceThatStaysDownMakesOneEvent() throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device());
        duringOutage(device, () -> {
            fixture.awaitError(NAME, "no SSH key exchange");
            emit(device, 1);
        });
        fixture.awaitEventsThrough(NAME, 1);

        assertThat(fixture.all(NAME).stream().flatMap(event -> event.value("state").stream()))
                .containsExactly("subscribed", "failed", "subscribed");
    }

    private static String eventOfModule(int number) {
        return "<ping xmlns='urn:example:m" + number % 3 + "'><n>" + number + "</n></ping>";
    }

    private static InstantSource offBy(int hours) {
        return InstantSource.offset(InstantSource.system(), Duration.ofHours(hours));
    }
}
