package io.tocsin.registry;

import static io.tocsin.registry.Recorder.REPLAYED;
import static io.tocsin.registry.Rig.ALL;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Event;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DurableTest {
    private static final SubscriptionRequest DURABLE = ALL.durable("tickets");

    @TempDir
    Path directory;

    @Test
    void resumesAfterARestartWithNothingLostOrRepeated() throws IOException {
        try (Rig rig = new Rig(directory)) {
            rig.publish("r1", 1, 1);
            Recorder first = rig.subscribe(DURABLE);
            rig.publish("r1", 2, 3);
            assertThat(first.through(3)).containsExactly(REPLAYED, 2, 3);
        }
        try (Rig rig = new Rig(directory)) {
            rig.publishAt(4, Instant.EPOCH);

            assertThat(rig.subscribe(DURABLE.since(Rig.START)).through(REPLAYED))
                    .containsExactly(4, REPLAYED);
        }
    }

    @Test
    void theFirstPlaceIsStoredBeforeAnyEventComes() throws IOException {
        try (Rig rig = new Rig(directory)) {
            rig.publish("r1", 1, 1);
            rig.paused(DURABLE, new Recorder());

            assertThat(rig.log.state().get("consumers", "tickets"))
                    .contains(rig.log.head().text());
        }
    }

    @Test
    void closingInsideARunResumesAtTheNextEvent() throws IOException {
        try (Rig rig = new Rig(directory)) {
            rig.publish("r1", 1, 6);
            AtomicReference<Subscription> own = new AtomicReference<>();
            Recorder first = new Recorder() {
                @Override
                public void onEvent(Event event) {
                    if (number(event) == 3) {
                        own.get().close();
                    }
                    super.onEvent(event);
                }
            };
            own.set(rig.paused(DURABLE.since(Instant.MIN), first));
            own.get().resume();
            first.through(3);

            assertThat(rig.subscribe(DURABLE).through(REPLAYED)).containsExactly(4, 5, 6, REPLAYED);
            assertThat(first.calls()).containsExactly(1, 2, 3);
        }
    }

    @Test
    void aNameServesOneSubscriptionAtATime() throws IOException {
        try (Rig rig = new Rig(directory)) {
            rig.subscribe(DURABLE);

            Rig.assertRefused(() -> rig.subscribe(DURABLE), RefusedException.Reason.NAME_TAKEN, "tickets");
        }
    }

    @Test
    void aRareFilterDoesNotLeaveThePlaceBehind() throws IOException {
        try (Rig rig = new Rig(directory)) {
            rig.subscribe(DURABLE.filter(Rig.xpath("/ex:never"))).through(REPLAYED);
            rig.publish("r1", 1, 50);

            Recorder.until(() -> rig.log
                    .state()
                    .get("consumers", "tickets")
                    .equals(Optional.of(rig.log.head().text())));
            assertThat(rig.registry.unrestricted().subscriptions().get(0).durableName())
                    .contains("tickets");
        }
    }

    @Test
    void aServiceWhoseFlushFailsGetsThoseEventsAgain() throws IOException {
        try (Rig rig = new Rig(directory)) {
            AtomicBoolean broken = new AtomicBoolean(true);
            Recorder recorder = new Recorder() {
                @Override
                public void flush() {
                    if (broken.getAndSet(false)) {
                        throw new IllegalStateException("on purpose");
                    }
                }
            };
            try (var standing = new StandingSubscription(rig.registry, DURABLE, "test", recorder, any -> {})) {
                rig.publish("r1", 1, 1);
                recorder.through(Subscription.End.FAILED);
                rig.publish("r1", 2, 2);

                assertThat(recorder.through(2).stream().filter(call -> !call.equals(REPLAYED)))
                        .containsExactly(1, Subscription.End.FAILED, 1, 2);
            }
        }
    }
}
