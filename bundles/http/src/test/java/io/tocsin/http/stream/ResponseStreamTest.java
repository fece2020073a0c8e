package io.tocsin.http.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.api.Event;
import io.tocsin.api.Position;
import io.tocsin.http.api.EventEncoder;
import io.tocsin.runtime.RecentFailures;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.eclipse.jetty.util.Callback;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the bounds that all streams share, with clients that take a write only when the test says so. */
class ResponseStreamTest {
    private static final int LIMIT = 1 << 20;
    private static final EventEncoder RAW =
            (event, out) -> out.write(event.bytes().array());

    @TempDir
    Path folder;

    private Instant now = Instant.parse("2026-03-01T12:00:00Z");
    private final Deque<Runnable> wakeUps = new ArrayDeque<>();
    private StreamResources shared;

    @BeforeEach
    void createResources() {
        Clock clock = ((InstantSource) () -> now).withZone(ZoneOffset.UTC);
        shared = new StreamResources(
                new StreamMemory(LIMIT, wakeUps::add),
                new LargeMessages(LIMIT, folder, wakeUps::add),
                new RecentFailures(clock),
                clock);
    }

    @Test
    void manyStalledClientsLeaveRoomForOneThatReads() {
        for (int i = 0; i < 300; i++) {
            new Client().fill(event("1", 500));
        }
        Client reader = new Client();
        for (int i = 0; i < 100; i++) {
            assertThat(reader.offer(event("1", 500))).isTrue();
            reader.readAll();
        }

        assertThat(reader.received).isEqualTo(50_000);
        assertThat(shared.memory().used()).isLessThan(LIMIT);
    }

    @ParameterizedTest
    @ValueSource(ints = {60_000, 600_000})
    void aStalledClientIsCutOnlyWhenAnotherWaitsForItsMemory(int size) {
        Client first = new Client();
        first.fill(event("0", size));
        now = now.plusSeconds(60);
        first.stream.tick();
        assertThat(first.aborted).isFalse();

        List<Client> others = new ArrayList<>();
        Client waiting = new Client();
        while (waiting.offer(event("other" + others.size(), size))) {
            others.add(waiting);
            waiting = new Client();
        }
        assertThat(shared.memory().used() + shared.largeMessages().used()).isLessThan(LIMIT + 2L * size);
        others.forEach(client -> client.stream.tick());
        first.stream.tick();
        wakeUps.forEach(Runnable::run);

        assertThat(first.aborted).isTrue();
        assertThat(others).noneMatch(client -> client.aborted);
        assertThat(waiting.paused).isFalse();
        assertThat(shared.failures().describe().orElseThrow()).contains("read nothing for 10 s");
    }

    @ParameterizedTest
    @ValueSource(ints = {100, 100_000})
    void nothingOfAMessageThatFailsIsSent(int size) {
        Client client = new Client();
        EventEncoder failing = (event, out) -> {
            RAW.encode(event, out);
            throw new IOException("halfway");
        };
        client.offer(event("1", 10));

        assertThatThrownBy(() -> client.stream.offer(event("2", size), failing, () -> {}, () -> {}))
                .hasMessageContaining("halfway");
        client.stream.abort("it failed");
        client.readAll();

        assertThat(client.received).isEqualTo(10);
        assertThat(client.aborted).isTrue();
        assertThat(shared.memory().used() + shared.largeMessages().used()).isZero();
        assertThat(folder).isEmptyDirectory();
    }

    private static Event event(String position, int size) {
        Map<String, Object> values =
                Map.of("position", new Position(position), "source", "edge-1", "bytes", ByteBuffer.allocate(size));
        return (Event) Proxy.newProxyInstance(
                Event.class.getClassLoader(),
                new Class<?>[] {Event.class},
                (self, method, given) -> values.get(method.getName()));
    }

    private final class Client implements StreamTransport {
        final ResponseStream stream = new ResponseStream(this, MessageFraming.NONE, shared, "a client");
        Callback pending;
        long received;
        boolean paused;
        boolean aborted;

        boolean offer(Event event) {
            return stream.offer(event, RAW, () -> paused = true, () -> paused = false);
        }

        void fill(Event event) {
            while (!paused) {
                offer(event);
            }
        }

        void readAll() {
            stream.flush();
            while (pending != null) {
                Callback done = pending;
                pending = null;
                done.succeeded();
            }
        }

        @Override
        public void write(ByteBuffer bytes, Callback callback) {
            received += bytes.remaining();
            pending = callback;
        }

        @Override
        public void complete() {
            stream.close();
        }

        @Override
        public void abort() {
            aborted = true;
            stream.close();
        }
    }
}
