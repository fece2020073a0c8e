package io.tocsin.registry;

import static io.tocsin.registry.Rig.ALL;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Event;
import io.tocsin.api.StreamDefinition;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whatever the order of events, pauses and spills, each subscriber gets just what a list and a predicate say. */
class CursorModelTest {
    private static final List<String> SOURCES = List.of("edge-1", "edge-2", "core");

    @ParameterizedTest
    @CsvSource({"1,1", "2,1", "3,4000", "4,4000", "5,30000", "6,30000", "7,300000", "8,16000000"})
    void everySubscriberGetsItsEventsOnceAndInOrder(long seed, int memory, @TempDir Path directory) throws IOException {
        Random random = new Random(seed);
        try (Rig rig = new Rig(directory, memory)) {
            rig.streams.register(
                    StreamDefinition.of("edge", "").from(List.of("edge-*")).filter(Rig.multiplesOf(2)));
            List<String> sourceOf = new ArrayList<>();
            List<Fidget> subscribers = new ArrayList<>();
            for (int step = 0; step < 120; step++) {
                String source = SOURCES.get(random.nextInt(SOURCES.size()));
                int count = 1 + random.nextInt(60);
                rig.publish(source, sourceOf.size(), sourceOf.size() + count - 1);
                sourceOf.addAll(Collections.nCopies(count, source));
                if (random.nextInt(8) == 0) {
                    subscribers.add(new Fidget(rig, random, sourceOf.size()));
                }
                subscribers.stream().filter(any -> random.nextBoolean()).forEach(one -> one.subscription.resume());
            }
            rig.now = Rig.START.plusSeconds(1);

            for (Fidget subscriber : subscribers) {
                subscriber.calm = true;
                Recorder.until(() -> {
                    subscriber.subscription.resume();
                    return subscriber.calls().contains(Subscription.End.COMPLETE);
                });
                assertThat(subscriber.calls()).isEqualTo(subscriber.expected(sourceOf));
                assertThat(subscriber.overlapped).isFalse();
            }
            assertThat(subscribers).isNotEmpty();
        }
    }

    /** Pauses itself now and then. */
    private static final class Fidget extends Recorder {
        private final Subscription subscription;
        private final Random whims;
        private final boolean edge;
        private final boolean replay;
        private final int divisor;
        private final int storedBefore;
        private final AtomicBoolean inside = new AtomicBoolean();
        private volatile boolean calm;
        private volatile boolean overlapped;

        Fidget(Rig rig, Random random, int storedBefore) {
            this.storedBefore = storedBefore;
            whims = new Random(random.nextLong());
            edge = random.nextBoolean();
            replay = random.nextBoolean();
            divisor = 1 + random.nextInt(3);
            SubscriptionRequest request = (edge ? SubscriptionRequest.of("edge") : ALL).until(Rig.START.plusSeconds(1));
            request = divisor > 1 ? request.filter(Rig.multiplesOf(divisor)) : request;
            subscription = rig.paused(replay ? request.since(Instant.MIN) : request, this);
        }

        @Override
        public void onEvent(Event event) {
            overlapped |= inside.getAndSet(true);
            super.onEvent(event);
            if (whims.nextInt(calm ? 400 : 15) == 0) {
                subscription.pause();
            }
            inside.set(false);
        }

        List<Object> expected(List<String> sourceOf) {
            List<Object> calls = new ArrayList<>();
            for (int n = replay ? 0 : storedBefore; n <= sourceOf.size(); n++) {
                if (replay && n == storedBefore) {
                    calls.add(REPLAYED);
                }
                if (n < sourceOf.size()
                        && n % divisor == 0
                        && (!edge || (n % 2 == 0 && sourceOf.get(n).startsWith("edge")))) {
                    calls.add(n);
                }
            }
            calls.add(Subscription.End.COMPLETE);
            return calls;
        }
    }
}
