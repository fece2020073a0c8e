package io.tocsin.registry;

import static io.tocsin.api.Subscription.End.COMPLETE;
import static io.tocsin.registry.Recorder.REPLAYED;
import static io.tocsin.registry.Rig.ALL;
import static io.tocsin.registry.Rig.START;
import static io.tocsin.registry.Rig.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException.Reason;
import io.tocsin.api.StreamDefinition;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.internal.access.ManagedSubscription;
import io.tocsin.internal.access.SubscriptionProgress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ReplayTest extends RigTestBase {

    @Test
    void aPlainSubscriptionGetsOnlyWhatIsStoredAfterIt() {
        rig.publish("r1", 1, 2);
        Recorder live = rig.subscribe(ALL);
        rig.publish("r1", 3, 4);

        assertThat(live.through(4)).containsExactly(3, 4);
    }

    @Test
    void replaySelectsByEventTimeWithBothBoundsAndKeepsLogOrder() {
        int[] ages = {30, 5, 31, 10, -3600, 9, 20};
        for (int n = 0; n < ages.length; n++) {
            rig.publishAt(n, START.minusSeconds(ages[n]));
        }

        Recorder replay = rig.subscribe(ALL.since(START.minusSeconds(30)).until(START.minusSeconds(10)));

        assertThat(replay.through(COMPLETE)).containsExactly(0, 3, 6, REPLAYED, COMPLETE);
    }

    @Test
    void laterEventsAreHeldToTheStopTimeOnly() {
        Recorder recorder = rig.subscribe(ALL.since(START.minusSeconds(1)).until(START.plusSeconds(60)));
        rig.publishAt(1, Instant.EPOCH);
        rig.publishAt(2, START.plusSeconds(61));
        rig.publishAt(3, START.plusSeconds(60));
        rig.now = START.plusSeconds(60);

        assertThat(recorder.through(COMPLETE)).containsExactly(REPLAYED, 1, 3, COMPLETE);
        assertThat(rig.registry.unrestricted().subscriptions()).isEmpty();
    }

    @Test
    void aReplayOnlyEndsAtTheHeadOfItsStart() {
        rig.publish("r1", 1, 2);
        Recorder recorder = new Recorder();
        Subscription replay = rig.paused(ALL.replayOnly(), recorder);
        rig.publish("r1", 3, 3);
        replay.resume();

        assertThat(recorder.through(COMPLETE)).containsExactly(1, 2, REPLAYED, COMPLETE);
    }

    @Test
    void anEventsPositionResumesJustAfterIt() {
        Recorder first = rig.subscribe(ALL);
        rig.publish("r1", 1, 4);
        first.through(4);

        Recorder second = rig.subscribe(ALL.after(first.events.get(1).position()));

        assertThat(second.through(REPLAYED)).containsExactly(3, 4, REPLAYED);
    }

    @Test
    void replayJoinsLiveEventsWithoutASeam() {
        rig.publish("r1", 1, 1);
        CompletableFuture<Position> writer = CompletableFuture.supplyAsync(() -> rig.publish("r1", 2, 8000));
        List<Recorder> recorders = new ArrayList<>();
        for (int i = 0; i < 10; i++) {
            Recorder recorder = rig.subscribe(ALL.since(Instant.MIN));
            recorder.through(REPLAYED);
            recorders.add(recorder);
        }
        writer.join();

        for (Recorder recorder : recorders) {
            List<Object> calls = new ArrayList<>(recorder.through(8000));
            calls.remove(REPLAYED);
            assertThat(calls).isEqualTo(Rig.range(1, 8000));
        }
    }

    @Test
    void wrongRequestsAreRefusedWithTheirCause() {
        rig.streams.register(StreamDefinition.of("fleeting", "").withoutReplay());
        SubscriptionRequest fleeting = SubscriptionRequest.of("fleeting");

        assertRefused(() -> rig.subscribe(SubscriptionRequest.of("absent")), Reason.NO_SUCH_STREAM, "\"absent\"");
        assertRefused(() -> rig.subscribe(fleeting.since(START)), Reason.REPLAY_UNSUPPORTED, "fleeting");
        assertRefused(() -> rig.subscribe(fleeting.durable("d")), Reason.REPLAY_UNSUPPORTED, "fleeting");
        assertRefused(() -> rig.subscribe(ALL.filter(Rig.xpath("/no:event"))), Reason.INVALID_FILTER, "/no:event");
        assertRefused(() -> rig.subscribe(ALL.since(START).until(Instant.EPOCH)), Reason.INVALID_TIME, "1970");
        assertRefused(() -> rig.subscribe(ALL.after(new Position("nowhere"))), Reason.INVALID_POSITION, "nowhere");
        assertRefused(() -> rig.subscribe(ALL.durable("a\nb")), Reason.INVALID_NAME, "a\\nb");
        assertThat(rig.registry.unrestricted().subscriptions()).isEmpty();
    }

    @Test
    void subscriptionsHaveALimit() {
        rig.registry.limit(new RegistryLimits(1024, 8, 1));
        Subscription only = rig.paused(ALL, new Recorder());

        assertRefused(() -> rig.subscribe(ALL.durable("d")), Reason.UNAVAILABLE, "subscriptions.max");
        only.close();
        assertThat(rig.subscribe(ALL.durable("d")).through(REPLAYED)).containsExactly(REPLAYED);
    }

    @Test
    void aModifiedSubscriptionJudgesWaitingAndLaterEventsAnew() {
        Recorder recorder = new Recorder();
        ManagedSubscription subscription = rig.paused(ALL.filter(Rig.multiplesOf(2)), recorder);
        rig.publish("r1", 1, 6);
        subscription.modify(Optional.of(Rig.multiplesOf(3)), Optional.empty());
        rig.publish("r1", 7, 12);
        subscription.resume();

        assertThat(recorder.through(12)).containsExactly(6, 9, 12);
    }

    @Test
    void aFailedModifyChangesNothingAndAGoodOneMovesTheStopTime() {
        Recorder recorder = new Recorder();
        ManagedSubscription subscription = rig.paused(ALL.until(START.plusSeconds(10)), recorder);
        subscription.resume();
        subscription.modify(Optional.empty(), Optional.of(START.plusSeconds(30)));
        assertRefused(
                () -> subscription.modify(Optional.of(Rig.xpath("[")), Optional.of(START)), Reason.INVALID_FILTER, "[");

        rig.now = START.plusSeconds(20);
        rig.settle();
        rig.publish("r1", 1, 1);
        rig.now = START.plusSeconds(30);

        assertThat(recorder.through(COMPLETE)).containsExactly(1, COMPLETE);
        assertRefused(() -> subscription.modify(Optional.empty(), Optional.empty()), Reason.INVALID_TIME, "passed");
    }

    @Test
    void countsWhatWasSentAndExcludedInReplayAndLive() {
        rig.publish("r1", 1, 4);
        Recorder recorder = new Recorder();
        ManagedSubscription subscription = rig.paused(ALL.since(Instant.MIN).filter(Rig.multiplesOf(4)), recorder);
        assertThat(subscription.progress().state()).isEqualTo(SubscriptionProgress.State.REPLAYING);
        subscription.resume();
        rig.publish("r1", 5, 12);
        recorder.through(12);

        assertThat(subscription.progress())
                .isEqualTo(new SubscriptionProgress(SubscriptionProgress.State.LIVE, 3, 9, 0, Duration.ZERO));
        assertThat(rig.registry.unrestricted().streams().get(0).events()).isEqualTo(12);
    }
}
