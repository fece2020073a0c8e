package io.tocsin.simulator;

import static io.tocsin.protocol.Namespaces.SUBSCRIBED_NOTIFICATIONS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests the ways in which a device's replay can differ from what RFC 5277 describes. */
class ReplayQuirksTest extends SimulatorTestBase {
    private static final String FAN = "<stopped xmlns=\"urn:example:fans\"/>";
    private static final String PORT = "<p:down xmlns:p='http://example.com/ports'/>";
    private static final Instant YEAR_2000 = Instant.parse("2000-01-01T00:00:00Z");

    @Test
    void replayByModuleSendsOneLogAfterTheOther() throws Exception {
        SimulatedDevice device = device().quirks(Quirk.REPLAY_BY_MODULE).start();
        List<String> sent = emitEachSecond(device, PORT, FAN, PORT, FAN);

        TestClient client = replay(device, NOON);

        assertThat(client.next(4)).containsExactly(sent.get(1), sent.get(3), sent.get(0), sent.get(2));
        assertThat(client.next()).contains("<replayComplete");
        List<String> live = emitEachSecond(device, PORT, FAN);
        assertThat(client.next(2)).isEqualTo(live);
    }

    @Test
    void eachModuleHasItsOwnStreamAndAgesSeparately() throws Exception {
        SimulatedDevice device =
                device().quirks(Quirk.REPLAY_BY_MODULE).replayLog(1).start();
        List<String> sent = emitEachSecond(device, PORT, FAN, FAN, PORT, FAN);
        TestClient client = open(device);

        assertThat(client.rpc("<get/>"))
                .contains("<name>fans</name>", "<name>ports</name>", "<replayLogAgedTime>" + NOON.plusSeconds(3));
        client.create("<stream>ports</stream>" + startTime(NOON));
        assertThat(client.next()).isEqualTo(sent.get(3));
        assertThat(client.next()).contains("<replayComplete");
    }

    @Test
    void replayInAnyOrderDiffersEachTimeAndFollowsTheSeed() throws Exception {
        DeviceBuilder builder = device().quirks(Quirk.REPLAY_IN_ANY_ORDER).seed(7);
        SimulatedDevice device = builder.start();
        SimulatedDevice sameSeed = builder.start();
        String[] events =
                IntStream.range(0, 20).mapToObj(SimulatorTestBase::event).toArray(String[]::new);
        List<String> sent = emitEachSecond(device, events);
        emitEachSecond(sameSeed, events);

        List<String> first = replay(device, NOON).next(20);

        assertThat(first).containsExactlyInAnyOrderElementsOf(sent).isNotEqualTo(sent);
        assertThat(replay(device, NOON).next(20)).isNotEqualTo(first);
        assertThat(replay(sameSeed, NOON).next(20)).isEqualTo(first);
    }

    @Test
    void aModuleWithoutReplayIsListedSoAndIsOnlySentLive() throws Exception {
        SimulatedDevice device = device().modulesWithoutReplay("fans").start();
        List<String> sent = emitEachSecond(device, FAN, PORT);
        TestClient client = open(device);
        String fans = "<stream><name>fans</name><description>Simulated events</description>";

        assertThat(client.rpc("<get><filter><netconf/></filter></get>"))
                .contains("<replaySupport>true<", fans + "<replaySupport>false</replaySupport></stream>");
        assertThat(client.rpc("<get><filter><streams/></filter></get>"))
                .contains("<replay-support/>", fans + "</stream>");
        assertThat(client.create("<stream>fans</stream>" + startTime(NOON))).contains("replay is not supported");

        client.create(startTime(NOON));
        String live = device.emit(FAN);
        assertThat(client.next()).isEqualTo(sent.get(1));
        assertThat(client.next()).contains("<replayComplete");
        assertThat(client.next()).isEqualTo(live);
    }

    @Test
    void eachTypeOfAlarmIsAModule() throws Exception {
        SimulatedDevice device = device().quirks(Quirk.REPLAY_BY_MODULE)
                .modulesWithoutReplay("temperature")
                .start();
        device.emitAlarms(60);
        int replayable = (int) IntStream.rangeClosed(1, 60)
                .filter(alarm -> !AlarmGenerator.typeOf(alarm).equals("temperature"))
                .count();
        TestClient client = replay(device, NOON);

        assertThat(client.next(replayable))
                .hasSizeLessThan(60)
                .extracting(alarm -> AlarmGenerator.typeOf(AlarmGenerator.sequenceOf(alarm)))
                .isSorted()
                .doesNotContain("temperature");
        assertThat(client.next()).contains("<replayComplete");
    }

    @Test
    void theCreationTimeCanBeThatOfTheEarliestEvent() throws Exception {
        SimulatedDevice device =
                device().quirks(Quirk.CREATION_TIME_OF_EARLIEST_EVENT).start();
        TestClient client = open(device);
        assertThat(client.rpc("<get/>")).doesNotContain("replayLogCreationTime", "replay-log-creation-time");

        emitEachSecond(device, FAN, PORT);

        Instant earliest = NOON.plusSeconds(1);
        assertThat(client.rpc("<get/>"))
                .contains("<replayLogCreationTime>" + earliest, "<replay-log-creation-time>" + earliest);
        assertThat(client.establish(SUBSCRIBED_NOTIFICATIONS, replayStartTime(NOON)))
                .contains(earliest + "</replay-start-time-revision>");
    }

    @Test
    void withoutAMarkerLiveEventsFollowTheReplayDirectly() throws Exception {
        SimulatedDevice device = device().quirks(Quirk.NO_REPLAY_MARKER).start();
        String replayed = device.emit(FAN);
        TestClient client = replay(device, NOON);
        String live = device.emit(PORT);

        assertThat(client.next(2)).containsExactly(replayed, live);
    }

    @ParameterizedTest
    @CsvSource({"100, -60", "100, 60", "0, -60"})
    void anIgnoredStartTimeBringsNoReplayAndNoMarker(int logSize, int startSeconds) throws Exception {
        SimulatedDevice device =
                device().quirks(Quirk.IGNORES_START_TIME).replayLog(logSize).start();
        device.emit(FAN);
        TestClient rfc5277 = replay(device, NOON.plusSeconds(startSeconds));
        TestClient rfc8639 = open(device);
        assertThat(rfc8639.establish(SUBSCRIBED_NOTIFICATIONS, replayStartTime(NOON.plusSeconds(startSeconds))))
                .doesNotContain("rpc-error", "revision");

        String live = device.emit(PORT);

        assertThat(rfc5277.next()).isEqualTo(live);
        assertThat(rfc8639.next()).isEqualTo(live);
    }

    @Test
    void theWholeLogCanBeReplayedWhateverTheStartTime() throws Exception {
        SimulatedDevice device = device().quirks(Quirk.REPLAYS_WHOLE_LOG).start();
        List<String> sent = emitEachSecond(device, FAN, PORT);

        TestClient client = replay(device, NOON.plusSeconds(3600));

        assertThat(client.next(2)).isEqualTo(sent);
        assertThat(client.next()).contains("<replayComplete");
    }

    @Test
    void anEventFromAfterAStepBackOfTheClockIsLeftOutOfALaterReplay() throws Exception {
        SimulatedDevice device = device().start();
        device.stepClock(Duration.ofHours(-1));
        assertThat(device.emit(FAN)).contains("T11:00:00");
        device.stepClock(Duration.ofHours(1));
        String afterwards = device.emit(PORT);

        assertThat(replay(device, NOON).next()).isEqualTo(afterwards);
    }

    @Test
    void aRebootCanKeepTheLog() throws Exception {
        SimulatedDevice device = device().start();
        List<String> sent = emitEachSecond(device, FAN);
        TestClient before = open(device);

        device.reboot(RebootOption.KEEP_LOG);

        assertThatThrownBy(before::next).isInstanceOf(EOFException.class);
        assertThat(open(device).rpc("<get/>")).contains("<replayLogCreationTime>" + NOON);
        assertThat(replay(device, NOON).next(1)).isEqualTo(sent);
    }

    @Test
    void aRebootCanSetTheClockToTheYear2000() throws Exception {
        SimulatedDevice device = device().start();
        device.emit(FAN);

        device.reboot(RebootOption.CLOCK_TO_YEAR_2000);
        String first = device.emit(PORT);

        assertThat(first).contains(YEAR_2000.toString());
        assertThat(open(device).rpc("<get/>")).contains("<replayLogCreationTime>" + YEAR_2000);
        assertThat(open(device).create(startTime(NOON))).contains("in the future");
        assertThat(replay(device, YEAR_2000).next()).isEqualTo(first);

        device.stepClock(Duration.ofSeconds(5));
        device.reboot(RebootOption.CLOCK_TO_YEAR_2000, RebootOption.KEEP_LOG);
        assertThat(device.now()).isEqualTo(YEAR_2000);
        assertThat(replay(device, YEAR_2000).next()).isEqualTo(first);
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "2, 2", "3, 3", "99, 3"})
    void aReplayCanBeCutAtAnyPoint(int afterEvents, int received) throws Exception {
        SimulatedDevice device = device().start();
        List<String> sent = emitEachSecond(device, FAN, PORT, FAN);
        CompletableFuture<Void> cut = device.cutDuringReplay(afterEvents);

        TestClient client = replay(device, NOON);

        assertThat(client.next(received)).isEqualTo(sent.subList(0, received));
        assertThatThrownBy(client::next).isInstanceOf(EOFException.class);
        assertThat(cut).succeedsWithin(TestClient.TIMEOUT);
        device.restore();
        assertThat(replay(device, NOON).next(4)).last().asString().contains("<replayComplete");
    }

    private static List<String> emitEachSecond(SimulatedDevice device, String... contents) {
        return List.of(contents).stream()
                .map(content -> {
                    device.stepClock(Duration.ofSeconds(1));
                    return device.emit(content);
                })
                .toList();
    }

    private TestClient replay(SimulatedDevice device, Instant start) throws Exception {
        TestClient client = open(device);
        assertThat(client.create(startTime(start))).contains("<ok/>");
        return client;
    }

    private static String startTime(Instant start) {
        return "<startTime>" + start + "</startTime>";
    }

    private static String replayStartTime(Instant start) {
        return "<stream>NETCONF</stream><replay-start-time>" + start + "</replay-start-time>";
    }
}
