package io.tocsin.registry;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Event;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.internal.access.ManagedSubscription;
import io.tocsin.internal.access.StrictConsumer;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LoggedEvent;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No failure inside Tocsin lets an event pass for delivered, and large events are shared rather than copied. */
class DeliveryFailureTest {
    private static final SubscriptionRequest DURABLE =
            Rig.ALL.since(Instant.MIN).durable("tickets");

    @TempDir
    Path directory;

    private static class FailsAtThree extends Recorder {
        private final Runnable failure;

        FailsAtThree(Runnable failure) {
            this.failure = failure;
        }

        @Override
        public void onEvent(Event event) {
            if (number(event) == 3) {
                failure.run();
            }
            super.onEvent(event);
        }
    }

    private static final class StrictFailsAtThree extends FailsAtThree implements StrictConsumer {
        StrictFailsAtThree(Runnable failure) {
            super(failure);
        }
    }

    private static String largeEvent(int n) {
        return Rig.content(n).replace("</n>", "</n><text>" + "x".repeat(300_000) + "</text>");
    }

    private void assertEndsBeforeEventThree(Recorder failing, String cause) throws IOException {
        try (Rig rig = new Rig(directory)) {
            rig.publish("r1", 1, 5);
            rig.paused(DURABLE, failing).resume();

            assertThat(failing.through(Subscription.End.FAILED)).containsExactly(1, 2, Subscription.End.FAILED);
            assertThat(rig.registry.problems()).singleElement().asString().contains("could not be delivered", cause);
            assertThat(rig.subscribe(DURABLE).through(Recorder.REPLAYED)).containsExactly(3, 4, 5, Recorder.REPLAYED);
            rig.now = rig.now.plus(Duration.ofMinutes(11));
            assertThat(rig.registry.problems()).isEmpty();
        }
    }

    @Test
    void runningOutOfMemoryEndsAnyConsumerBeforeTheEvent() throws IOException {
        assertEndsBeforeEventThree(
                new FailsAtThree(() -> {
                    throw new OutOfMemoryError("on purpose");
                }),
                "OutOfMemoryError");
    }

    @Test
    void anyFailureEndsAStrictConsumerBeforeTheEventAndKeepsItsRootCause() throws IOException {
        assertEndsBeforeEventThree(
                new StrictFailsAtThree(() -> {
                    throw new IllegalStateException("outer", new IOException("the root"));
                }),
                "the root");
    }

    @Test
    void anErrorInTheLogEndsAReplayAndOnlyDelaysLiveEvents() throws IOException {
        AtomicBoolean broken = new AtomicBoolean();
        try (Rig rig = new Rig(directory, 16 << 20, log -> brokenWhile(broken, log))) {
            Recorder live = rig.subscribe(Rig.ALL);
            broken.set(true);
            rig.publish("r1", 1, 2);
            assertThat(rig.subscribe(Rig.ALL.since(Instant.MIN)).through(Subscription.End.FAILED))
                    .hasSize(1);
            Recorder.until(() -> rig.registry.problems().toString().contains("Live delivery waits"));

            broken.set(false);
            assertThat(live.through(2)).containsExactly(1, 2);
            Recorder.until(() -> !rig.registry.problems().toString().contains("Live delivery waits"));
        }
    }

    @Test
    void aDeferredEventComesAgainAndIsCountedOnce() throws IOException {
        try (Rig rig = new Rig(directory, Rig.NO_MEMORY)) {
            AtomicInteger offers = new AtomicInteger();
            ManagedSubscription[] subscription = new ManagedSubscription[1];
            Recorder recorder = new Recorder() {
                @Override
                public void onEvent(Event event) {
                    if (offers.incrementAndGet() % 2 == 1) {
                        subscription[0].deferEvent();
                    } else {
                        super.onEvent(event);
                    }
                }
            };
            rig.publish("r1", largeEvent(1));
            rig.publish("r1", 2, 3);
            subscription[0] = rig.paused(Rig.ALL.since(Instant.MIN), recorder);
            rig.publish("r1", largeEvent(4));
            rig.publish("r1", 5, 5);
            Recorder.until(() -> {
                subscription[0].resume();
                return recorder.calls().contains(5);
            });

            assertThat(recorder.calls()).containsExactly(1, 2, 3, Recorder.REPLAYED, 4, 5);
            assertThat(subscription[0].progress().sent()).isEqualTo(5);
        }
    }

    @Test
    void subscribersThatReadALargeEventFromDiskShareItsBytes() throws IOException {
        try (Rig rig = new Rig(directory)) {
            rig.publish("r1", largeEvent(1));
        }
        try (Rig rig = new Rig(directory)) {
            Recorder first = rig.subscribe(Rig.ALL.replayOnly());
            Recorder second = rig.subscribe(Rig.ALL.replayOnly());
            first.through(1);
            second.through(1);
            assertThat(((LoggedEvent) first.events.get(0)).entry().xml())
                    .isSameAs(((LoggedEvent) second.events.get(0)).entry().xml());
        }
    }

    private static EventLog brokenWhile(AtomicBoolean broken, EventLog log) {
        return (EventLog) Proxy.newProxyInstance(
                EventLog.class.getClassLoader(), new Class<?>[] {EventLog.class}, (proxy, method, arguments) -> {
                    Object result = method.invoke(log, arguments);
                    return !(result instanceof LogReader reader)
                            ? result
                            : (LogReader) until -> {
                                if (broken.get()) {
                                    throw new NoClassDefFoundError("on purpose");
                                }
                                return reader.next(until);
                            };
                });
    }
}
