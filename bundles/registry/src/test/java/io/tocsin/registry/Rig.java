package io.tocsin.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.api.EventConsumer;
import io.tocsin.api.EventStreams;
import io.tocsin.api.Filter;
import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.internal.access.ManagedSubscription;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.protocol.Namespaces;
import io.tocsin.store.EmbeddedLog;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;

/** A registry over a real log and filter engine, with a clock that the test moves. */
final class Rig implements AutoCloseable {
    static final Instant START = Instant.parse("2025-03-01T10:00:00Z");
    static final String EXAMPLE = "urn:example:event";
    static final SubscriptionRequest ALL = SubscriptionRequest.of(EventStreams.NETCONF);

    /** So little that every subscriber that waits is left on disk. */
    static final int NO_MEMORY = 1;

    volatile Instant now = START;
    final Clock clock = new Clock() {
        @Override
        public Instant instant() {
            return now;
        }

        @Override
        public ZoneId getZone() {
            return ZoneOffset.UTC;
        }

        @Override
        public Clock withZone(ZoneId zone) {
            return this;
        }
    };
    final FilterEngine filters = new DefaultFilterEngine();
    final EmbeddedLog log;
    final EventRegistry registry;
    final BundleStreams streams;

    Rig(Path directory) throws IOException {
        this(directory, 16 << 20);
    }

    Rig(Path directory, int memory) throws IOException {
        this(directory, memory, log -> log);
    }

    Rig(Path directory, int memory, Function<EventLog, EventLog> around) throws IOException {
        log = EmbeddedLog.open(directory, clock);
        registry = new EventRegistry(around.apply(log), filters, clock, memory);
        streams = registry.streamsFor("test");
    }

    static Filter xpath(String expression) {
        return Filter.xpath(expression, Map.of("ex", EXAMPLE));
    }

    static Filter multiplesOf(int divisor) {
        return xpath("/ex:event[ex:n mod " + divisor + " = 0]");
    }

    static String content(int n) {
        return "<event xmlns=\"" + EXAMPLE + "\"><n>" + n + "</n></event>";
    }

    static String notification(Instant time, String content) {
        return "<notification xmlns=\"" + Namespaces.NOTIFICATION + "\"><eventTime>" + time + "</eventTime>" + content
                + "</notification>";
    }

    static List<Integer> range(int from, int to) {
        return IntStream.rangeClosed(from, to).boxed().toList();
    }

    static void assertRefused(Runnable action, RefusedException.Reason reason, String naming) {
        assertThatThrownBy(action::run)
                .isInstanceOfSatisfying(
                        RefusedException.class, e -> assertThat(e.reason()).isEqualTo(reason))
                .hasMessageContaining(naming);
    }

    Position publish(String source, String xml) {
        return registry.publisher().publish(source, xml).join();
    }

    Position publishAt(int n, Instant eventTime) {
        return publish("r1", notification(eventTime, content(n)));
    }

    /** Publishes the events numbered {@code from} to {@code to}, and gives the place after the last. */
    Position publish(String source, int from, int to) {
        CompletableFuture<Position> last = null;
        for (int n = from; n <= to; n++) {
            last = registry.publisher().publish(source, notification(now, content(n)));
            if (n % 500 == 0) {
                last.join();
            }
        }
        return last.join();
    }

    Recorder subscribe(SubscriptionRequest request) {
        Recorder recorder = new Recorder();
        streams.subscribe(request, recorder);
        return recorder;
    }

    ManagedSubscription paused(SubscriptionRequest request, EventConsumer consumer) {
        return registry.unrestricted().subscribe(request, "test", consumer);
    }

    /** Returns once the dispatcher has matched all that is stored. */
    void settle() {
        subscribe(ALL.until(now.plusNanos(1)).filter(xpath("false()"))).awaitEndAfter(() -> now = now.plusNanos(1));
    }

    @Override
    public void close() {
        registry.close();
        try {
            log.close();
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
