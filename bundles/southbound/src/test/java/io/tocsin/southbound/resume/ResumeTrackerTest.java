package io.tocsin.southbound.resume;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.log.LogEntry;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.event.MessageReader;
import io.tocsin.protocol.event.NetconfMessage;
import io.tocsin.protocol.event.TocsinEvents;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the simulation does not reach: stored formats, retention, filters, long overlaps and a log that fails. */
class ResumeTrackerTest implements ResumeLog, ResumeLog.History {
    private static final Instant START = Instant.ofEpochSecond(1_900_000_000);

    /** Checkpoints are stored data, so every later release must read these texts. */
    private static final String FORMAT_1 =
            "1 1900000000:0 1900000000:5 1900003600:250 1900003600:250 - 4 3600000 ? 2 0badf00d0badf00d";

    private static final String FORMAT_2 =
            "2 1899999998:0 1900000000:0 0 0 - 1329c90dd7730178 1900000000:0 1900000000=2 - ";

    private final List<LogEntry> entries = new ArrayList<>();
    private final List<String> written = new ArrayList<>();
    private final Deque<Runnable> lookups = new ArrayDeque<>();
    private Instant now = START;
    private ResumeTracker tracker = new ResumeTracker(Optional.empty(), Duration.ZERO, this);
    private boolean aged;
    private IOException readFailure;

    @Test
    void aCheckpointOfFormat1ResumesFromBeforeItsLastEvent() {
        open(FORMAT_1);
        assertThat(tracker.startTimes(ReplayLogInfo.UNKNOWN, now)).startsWith(Instant.ofEpochSecond(1_900_003_594));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCheckpointOfFormat1KnowsItsLastEventsWithOrWithoutTheLog(boolean retentionHasPassed) {
        goLive();
        send(START, "a", "b");
        String checksums = HexFormat.of().toHexDigits(arrival(START, "b").checksum())
                + HexFormat.of().toHexDigits(arrival(START, "a").checksum());
        if (retentionHasPassed) {
            removeAll();
        }
        open("1 1900000000:0 1900000000:0 1900000000:0 1900000000:0 - 0 0 - 2 " + checksums);
        // A replay that is cut at once must not cost what only format 1 knows.
        reconnect();
        open(tracker.checkpoint().orElseThrow());
        reconnect();
        send(START, "a", "b", "c");
        endReplay();
        assertThat(written).containsExactly("a", "b", "c");
    }

    @Test
    void format2IsWrittenAndReadAsDescribed() {
        goLive();
        send(START, "a", "b");
        assertThat(tracker.checkpoint()).contains(FORMAT_2);
        removeAll();
        open(FORMAT_2);
        reconnect();
        send(START, "a", "b", "c");
        endReplay();
        assertThat(written).startsWith("a", "b", "c");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "3 from the future", "1 x x x x x x x x x x", "2 0:0 0:0 0 0 - - - 5 - "})
    void aCheckpointThatCannotBeReadIsAGap(String checkpoint) {
        open(checkpoint);
        assertThat(tracker.startTimes(ReplayLogInfo.UNKNOWN, now)).isEmpty();
        goLive();
        assertThat(written).containsExactly("gap: the stored resume point cannot be read");
    }

    @Test
    void theCheckpointStandsInForEventsThatRetentionHasRemoved() {
        goLive();
        String[] burst = IntStream.range(0, 500).mapToObj(n -> "e" + n).toArray(String[]::new);
        send(START.minusSeconds(1), burst);
        send(START, "last");
        removeAll();
        written.clear();
        open(tracker.checkpoint().orElseThrow());
        reconnect();
        send(START, "last");
        send(START.plusSeconds(5), "new");
        send(START.minusSeconds(1), burst);
        endReplay();
        assertThat(written).containsExactly("new");
    }

    @Test
    void aReplayThatDiffersFromTheCountsOfRemovedEventsIsAGap() {
        goLive();
        send(START.minusSeconds(1), "a", "b");
        send(START, "last");
        removeAll();
        reconnect();
        send(START.minusSeconds(1), "a", "new", "b");
        send(START, "last");
        endReplay();
        assertThat(written).last().asString().contains("retention has removed");
    }

    @Test
    void anOverlapTooLargeForTheHeapIsComparedExactly() {
        goLive();
        String[] many = IntStream.range(0, 20_000).mapToObj(n -> "e" + n / 2).toArray(String[]::new);
        send(START, many);
        written.clear();
        reconnect();
        send(START, many);
        send(START, "e7");
        endReplay();
        assertThat(written).containsExactly("e7");
    }

    @Test
    void anEventThatTheFilterDroppedStillShowsThatAReplayReachesBack() {
        goLive();
        send(START, "filtered");
        reconnect();
        send(START, "filtered");
        send(START.plusSeconds(1), "new");
        endReplay();
        assertThat(written).containsExactly("new");
    }

    @Test
    void aMessageThatCannotBeReadIsRejectedOnce() {
        goLive();
        send(START, "a", "<");
        reconnect();
        send(START, "a", "<", "b");
        endReplay();
        assertThat(written).containsExactly("a", "rejected", "b");
    }

    @Test
    void aModuleWhoseLogHasLostEventsIsAGapAlthoughTheLastEventIsThere() {
        goLive();
        send(START.minusSeconds(1), "a");
        send(START.minusMillis(500), "of-another-module");
        send(START, "b");
        reconnect();
        send(START.minusSeconds(1), "a");
        send(START, "b");
        endReplay();
        assertThat(written).last().asString().contains("leaves out events");
    }

    @Test
    void withoutEvidenceEventsWaitBrieflySoThatTheGapComesFirst() {
        goLive();
        send(START, "a");
        reconnect();
        send(START.plusSeconds(30), "b");
        assertThat(tracker.deadline()).isBefore(now.plusSeconds(2));
        endReplay();
        assertThat(written)
                .containsExactly(
                        "a", "gap: the device's replay does not reach back to the last event that it sent", "b");
    }

    @Test
    void aDeviceThatIgnoresTheStartTimeGetsItsGapThoughNoSubscriptionLasts() {
        goLive();
        send(START, "a");
        for (String name : List.of("b", "c")) {
            reconnect();
            send(now, name);
        }
        tracker.ended();
        assertThat(written).filteredOn(item -> item.startsWith("gap")).hasSize(1);
    }

    @Test
    void eventsWithoutTimesThatNeverPauseGetTheirGap() {
        goLive();
        send(START, "a");
        reconnect();
        for (int second = 0; second < 12; second++) {
            send(null, "e" + second);
            now = now.plusSeconds(1);
        }
        assertThat(written).filteredOn(item -> item.startsWith("gap")).hasSize(1);
    }

    @Test
    void aBackfillThatWasCutDoesNotHideALaterGap() {
        tracker = new ResumeTracker(Optional.empty(), Duration.ofHours(1), this);
        reconnect();
        reconnect();
        send(now, "a");
        endReplay();
        assertThat(written).first().asString().startsWith("gap");
    }

    @Test
    void aGarbledLastMessageNeedNotBeReplayed() {
        goLive();
        send(START, "a", "<");
        reconnect();
        send(START, "a", "b");
        endReplay();
        assertThat(tracker.needsRetry()).isFalse();
        assertThat(written).containsExactly("a", "rejected", "b");
    }

    @Test
    void aReplayThatStartsLateAndPausesIsNotTakenForAClockStep() {
        goLive();
        send(START, "a");
        reconnect();
        for (String name : List.of("a", "b", "c")) {
            now = now.plusSeconds(3);
            send(START, name);
        }
        endReplay();
        assertThat(tracker.needsRetry()).isFalse();
        assertThat(written).containsExactly("a", "b", "c");
    }

    @Test
    void aLogThatNeverAnswersLookupsCostsAGapAndNotTheLiveEvents() {
        goLive();
        readFailure = new IOException("no room for a temporary file");
        for (int attempt = 0; attempt < 10; attempt++) {
            reconnect();
            send(START, "a");
        }
        tracker.ended();
        assertThat(tracker.startTimes(ReplayLogInfo.UNKNOWN, now)).isEmpty();
        goLive();
        send(now, "b");
        assertThat(written).containsExactly("gap: the log could not be read to compare a replay with", "b");
    }

    @Test
    void anEqualEventInANewLogWhoseClockWentBackIsNoEvidence() {
        tracker.live(now, new ReplayLogInfo(false, START.minusSeconds(99), null, List.of()), "");
        send(START, "heartbeat");
        tracker.ended();
        now = now.plusSeconds(10);
        tracker.replaying(START.minusSeconds(60), now, new ReplayLogInfo(false, START, null, List.of()));
        send(START, "heartbeat");
        tracker.marker(arrival(START.plusSeconds(1), "replayComplete"));
        tracker.tick(now.plusSeconds(2));
        assertThat(written).last().asString().contains("anew");
    }

    @Test
    void cutsDoNotMakeTheSearchForAnUntimedEventStartOver() {
        goLive();
        send(null, "lost");
        for (int subscription = 0; subscription < 3; subscription++) {
            open(tracker.checkpoint().orElseThrow());
            reconnect();
            send(now, "e" + subscription);
            endReplay();
        }
        assertThat(written).anyMatch(item -> item.startsWith("gap"));
    }

    @Test
    void aLogThatCannotBeReadEndsTheSubscriptionAndLeavesTheFloor() {
        goLive();
        send(START, "a");
        List<Instant> starts = tracker.startTimes(ReplayLogInfo.UNKNOWN, now);
        readFailure = new IOException("the broker is down");
        reconnect();
        send(START, "a", "b");
        endReplay();
        assertThat(tracker.lookupFailure()).contains(readFailure);
        assertThat(tracker.startTimes(ReplayLogInfo.UNKNOWN, now)).isEqualTo(starts);
        readFailure = null;
        reconnect();
        send(START, "a", "b");
        endReplay();
        assertThat(written).containsExactly("a", "b");
    }

    @Override
    public boolean accepts(Arrival event) {
        return !nameOf(event).equals("filtered");
    }

    @Override
    public void store(Arrival event) {
        written.add(nameOf(event));
        entries.add(
                event.message() instanceof NetconfMessage.Malformed malformed
                        ? TocsinEvents.messageRejected(now, malformed)
                        : ((NetconfMessage.Notification) event.message()).toEntry(now, "NETCONF"));
    }

    @Override
    public void announceGap(Instant from, String reason) {
        written.add("gap: " + reason);
    }

    @Override
    public void countRepeat() {}

    @Override
    public void lookUp(Lookup lookup, Consumer<Instant> done, Consumer<Exception> failed) {
        lookups.add(() -> {
            try {
                lookup.run(this);
                done.accept(now);
            } catch (IOException e) {
                failed.accept(e);
            }
        });
    }

    @Override
    public void read(Instant from, Instant to, Visitor visitor) throws IOException {
        if (readFailure != null) {
            throw readFailure;
        }
        for (LogEntry entry : entries) {
            if (!entry.eventTime().isBefore(from) && !entry.eventTime().isAfter(to)) {
                visitor.visit(entry);
            }
        }
    }

    @Override
    public boolean hasAged() {
        return aged;
    }

    private void open(String checkpoint) {
        tracker = new ResumeTracker(Optional.of(checkpoint), Duration.ofHours(1), this);
    }

    private void goLive() {
        tracker.live(now, ReplayLogInfo.UNKNOWN, "");
    }

    private void removeAll() {
        entries.clear();
        aged = true;
    }

    private void reconnect() {
        tracker.ended();
        now = now.plusSeconds(60);
        tracker.replaying(tracker.startTimes(ReplayLogInfo.UNKNOWN, now).get(0), now, ReplayLogInfo.UNKNOWN);
    }

    private void send(Instant time, String... names) {
        for (String name : names) {
            tracker.event(arrival(time, name));
        }
        while (!lookups.isEmpty()) {
            lookups.remove().run();
        }
    }

    private void endReplay() {
        tracker.marker(arrival(now, "replayComplete"));
        now = now.plusSeconds(2);
        tracker.tick(now);
    }

    private Arrival arrival(Instant time, String name) {
        byte[] sent = ("<notification xmlns='" + Namespaces.NOTIFICATION + "'><eventTime>" + time + "</eventTime><"
                        + name + "/></notification>")
                .getBytes(UTF_8);
        return new Arrival(new MessageReader(8).read(sent, now), sent, now);
    }

    private static String nameOf(Arrival event) {
        return event.message() instanceof NetconfMessage.Notification notification
                ? notification.type().getLocalPart()
                : "rejected";
    }
}
