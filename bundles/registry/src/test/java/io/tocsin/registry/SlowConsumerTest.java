package io.tocsin.registry;

import static io.tocsin.registry.Recorder.MISSED;
import static io.tocsin.registry.Rig.ALL;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Event;
import io.tocsin.api.Subscription;
import io.tocsin.internal.access.ManagedSubscription;
import io.tocsin.internal.access.SubscriptionProgress;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogReader;
import io.tocsin.store.LogSettings;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SlowConsumerTest {
    @TempDir
    Path directory;

    @Test
    void aStalledSubscriberFallsBehindOnDiskAndCatchesUp() throws IOException {
        try (Rig rig = new Rig(directory, Rig.NO_MEMORY)) {
            Recorder recorder = new Recorder();
            ManagedSubscription stalled = rig.paused(ALL, recorder);
            rig.publish("r1", 1, 5000);
            rig.now = rig.now.plusSeconds(7);
            rig.settle();
            assertThat(stalled.progress().state()).isEqualTo(SubscriptionProgress.State.BEHIND);
            assertThat(stalled.progress().lag().toSeconds()).isEqualTo(7);

            stalled.resume();

            assertThat(recorder.through(5000)).isEqualTo(Rig.range(1, 5000));
            Recorder.until(() -> stalled.progress().state() == SubscriptionProgress.State.LIVE
                    && stalled.progress().lag().isZero());
        }
    }

    @Test
    void oneThatRetentionOvertakesIsToldAndCarriesOn() throws IOException {
        try (Rig rig = new Rig(directory, Rig.NO_MEMORY)) {
            rig.log.configure(new LogSettings(Long.MAX_VALUE, Duration.ofHours(1), Duration.ofSeconds(1)));
            Recorder recorder = new Recorder();
            Subscription stalled = rig.paused(ALL.filter(Rig.multiplesOf(2)), recorder);
            rig.publish("r1", 1, 10);
            rig.settle();
            rig.now = rig.now.plus(Duration.ofHours(2));
            rig.publish("r1", 11, 12);
            rig.settle();
            rig.log.applyRetention();

            stalled.resume();

            assertThat(recorder.through(12)).containsExactly(MISSED, 12);
            assertThat(recorder.events.get(0).value("reason").orElseThrow()).contains("retention");
        }
    }

    @Test
    void consumersThatBlockHoldUpNoOther() throws IOException {
        try (Rig rig = new Rig(directory)) {
            CompletableFuture<Void> release = new CompletableFuture<>();
            List<Recorder> blocked = new ArrayList<>();
            for (int i = 0; i < 4 * Runtime.getRuntime().availableProcessors() + 20; i++) {
                blocked.add(new Recorder() {
                    @Override
                    public void onEvent(Event event) {
                        release.join();
                        super.onEvent(event);
                    }
                });
                rig.streams.subscribe(ALL, blocked.get(i));
            }
            rig.publish("r1", 1, 1);
            Recorder quick = rig.subscribe(ALL);
            rig.publish("r1", 2, 100);

            assertThat(quick.through(100)).isEqualTo(Rig.range(2, 100));
            release.complete(null);
            blocked.forEach(recorder -> assertThat(recorder.through(100)).isEqualTo(Rig.range(1, 100)));
        }
    }

    @Test
    void aConsumerThatThrowsOrInterruptsGetsTheNextEvent() throws IOException {
        try (Rig rig = new Rig(directory, Rig.NO_MEMORY)) {
            rig.publish("r1", 1, 3000);
            Recorder recorder = new Recorder() {
                @Override
                public void onEvent(Event event) {
                    super.onEvent(event);
                    Thread.currentThread().interrupt();
                    throw new StackOverflowError("on purpose");
                }
            };
            ManagedSubscription subscription = rig.paused(ALL.since(Instant.MIN), recorder);
            subscription.resume();

            assertThat(recorder.through(Recorder.REPLAYED)).hasSize(3001);
            assertThat(subscription.progress().errors()).isEqualTo(3000);
        }
    }

    @Test
    void aFilterThatCannotDecideSaysSoToItsSubscriberAlone() throws IOException {
        try (Rig rig = new Rig(directory)) {
            Recorder costly = rig.subscribe(ALL.filter(Rig.xpath("//*[count(//*[count(//*) > 0]) > 0]")));
            Recorder plain = rig.subscribe(ALL);
            rig.publish("r1", Rig.content(1).replace("</n>", "</n>" + "<pad/>".repeat(2000)));
            rig.publish("r1", 2, 2);

            assertThat(costly.through(2)).containsExactly(MISSED, 2);
            assertThat(plain.through(2)).containsExactly(1, 2);
        }
    }

    @Test
    void anImposedEndReachesAPausedConsumerAndACloseDoesNot() throws IOException {
        Recorder killed = new Recorder();
        Recorder stopped = new Recorder();
        Recorder closed = new Recorder();
        try (Rig rig = new Rig(directory)) {
            long id = rig.paused(ALL, killed).id();
            rig.paused(ALL, stopped);
            rig.paused(ALL, closed).close();
            rig.publish("r1", 1, 1);
            assertThat(rig.registry.unrestricted().kill(id)).isTrue();
        }

        assertThat(killed.calls()).containsExactly(Subscription.End.KILLED);
        assertThat(stopped.calls()).containsExactly(Subscription.End.STOPPED);
        assertThat(closed.calls()).isEmpty();
        Recorder.until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().startsWith("tocsin-")));
    }

    @Test
    void aLogThatIsAwayIsWaitedForExceptByAPureReplay() throws IOException {
        AtomicBoolean away = new AtomicBoolean();
        try (Rig rig = new Rig(directory, Rig.NO_MEMORY, log -> unreadableWhile(away, log))) {
            rig.publish("r1", 1, 1);
            Recorder live = rig.subscribe(ALL);
            away.set(true);
            Recorder replaying = rig.subscribe(ALL.since(Instant.MIN));
            rig.publish("r1", 2, 3);
            assertThat(rig.subscribe(ALL.replayOnly()).through(Subscription.End.FAILED))
                    .hasSize(1);

            away.set(false);

            assertThat(live.through(3)).containsExactly(2, 3);
            assertThat(replaying.through(3)).containsExactly(1, Recorder.REPLAYED, 2, 3);
        }
    }

    private static EventLog unreadableWhile(AtomicBoolean away, EventLog log) {
        return (EventLog) Proxy.newProxyInstance(
                EventLog.class.getClassLoader(), new Class<?>[] {EventLog.class}, (proxy, method, arguments) -> {
                    Object result = method.invoke(log, arguments);
                    if (!(result instanceof LogReader reader)) {
                        return result;
                    }
                    return (LogReader) until -> {
                        if (away.get()) {
                            throw new IOException("away");
                        }
                        return reader.next(until);
                    };
                });
    }
}
