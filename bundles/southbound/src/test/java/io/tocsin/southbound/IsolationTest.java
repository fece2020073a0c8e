package io.tocsin.southbound;

import static io.tocsin.southbound.CollectorFixture.waitUntil;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.protocol.framing.Framing;
import io.tocsin.simulator.AlarmGenerator;
import io.tocsin.simulator.Quirk;
import io.tocsin.simulator.SimulatedDevice;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** A device that misbehaves, or a log that lags, costs a bounded amount and delays no other device. */
class IsolationTest extends CollectorTestBase {
    private static final byte[] MEGABYTE = "x".repeat(1 << 20).getBytes(UTF_8);

    @Test
    void aLaggingLogStopsTheReadingAndLosesNothing() throws IOException {
        int count = 60_000;
        SimulatedDevice device = fixture.attach(NAME, device(), "keepalive", "1s");
        fixture.controllableLog().holdWrites();
        CompletableFuture<Void> flood = device.flood(count);
        waitUntil("the backlog is full").until(() -> fixture.controllableLog().waitingBytes() > 6 << 20);
        // Long enough for keepalives to give up, if they took the pause for the device's silence.
        waitUntil("it grows no more")
                .during(Duration.ofMillis(4_500))
                .until(() -> fixture.controllableLog().waitingBytes() < 9 << 20 && !flood.isDone());
        fixture.controllableLog().releaseWrites();
        waitUntil("all have come").until(() -> fixture.status(NAME).counters().events() >= count);

        assertThat(fixture.awaitStored(NAME, count).stream()
                        .mapToLong(event -> AlarmGenerator.sequenceOf(event.xml()))
                        .toArray())
                .isEqualTo(LongStream.rangeClosed(1, count).toArray());
        assertThat(fixture.status(NAME).counters().reconnects()).isZero();
    }

    @Test
    void aDeviceWhoseEventsCannotBeWrittenIsNotShownAsSubscribed() throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device());
        fixture.controllableLog().holdWrites("the disk is full");
        emit(device, 1);
        fixture.awaitError(NAME, "the disk is full");
        assertThat(fixture.status(NAME).state()).isEqualTo(DeviceStatus.State.FAILED);
        assertThat(fixture.status(NAME).counters().events()).isZero();
        fixture.controllableLog().releaseWrites();
        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
        assertThat(fixture.awaitStored(NAME, 1)).hasSize(1);
    }

    @Test
    void anErrorEndsTheSessionWithItsCauseAndLosesNothing() throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device());
        emit(device, 1);
        fixture.awaitEventsThrough(NAME, 1);
        fixture.controllableLog().throwOnce(new OutOfMemoryError("Java heap space"));
        List<String> errors = new CopyOnWriteArrayList<>();
        fixture.controllableLog()
                .beforeClaim(() -> errors.add(fixture.status(NAME).error().orElse("")));
        emit(device, 2, 3);

        assertThat(fixture.awaitEventsThrough(NAME, 3)).containsExactly("1", "2", "3");
        assertThat(errors).containsExactly("unexpected error: java.lang.OutOfMemoryError: Java heap space");
    }

    @Test
    void othersAreServedDuringAFlood() throws IOException {
        SimulatedDevice flooding =
                fixture.attach("loud", device().replayLog(10), "subtree", "<none/>", "filter.send", "false");
        CompletableFuture<Void> flood = flooding.flood(Long.MAX_VALUE);
        emit(fixture.attach(NAME, device()), 1);

        assertThat(fixture.awaitEventsThrough(NAME, 1)).containsExactly("1");
        assertThat(flood).isNotDone();
    }

    @Test
    void devicesThatStallTakeNoThreadAndAreGivenUpOn() throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 100, InetAddress.getLoopbackAddress())) {
            Map<String, String> stalls =
                    CollectorFixture.with(device().start().configuration(), "port", "" + silent.getLocalPort());
            IntStream.range(0, 40).forEach(n -> fixture.configure("stalls-" + n, stalls, "login.timeout", "10m"));
            fixture.configure("no-banner", stalls, "login.timeout", "200ms");
            fixture.configure(
                    "no-hello", device().quirks(Quirk.NO_HELLO).start().configuration(), "hello.timeout", "200ms");
            emit(fixture.attach(NAME, device()), 1);

            assertThat(fixture.awaitEventsThrough(NAME, 1)).containsExactly("1");
            fixture.awaitError("no-banner", "within login.timeout, 200ms");
            fixture.awaitError("no-hello", "no hello within 200ms");
        }
    }

    @Test
    void aSubscriptionThatIsNeverAnsweredIsGivenUpOn() throws Exception {
        try (ScriptedDevice device = new ScriptedDevice()) {
            fixture.configure(NAME, device.configuration(), "hello.timeout", "1s");
            int sessions = 0;
            while (!fixture.status(NAME).error().orElse("").contains("did not answer the subscription within 1s")) {
                assertThat(sessions++).isLessThan(10);
                device.acceptWithHello();
            }
        }
    }

    @Test
    void aMessageOverTheLimitIsRejectedBeforeItEndsAndTheNextIsRead() throws IOException {
        SimulatedDevice device =
                fixture.attach(NAME, device().framing(Framing.END_OF_MESSAGE), "message.size", "64KiB");
        device.sendUnframed(MEGABYTE);
        assertThat(fixture.awaitStored(NAME, 1).get(0).value("reason").orElseThrow())
                .contains("message.size, 64KiB");
        device.sendUnframed("]]>]]>".getBytes(UTF_8));
        emit(device, 1);

        assertThat(fixture.awaitEventsThrough(NAME, 1)).containsExactly("message-rejected", "1");
    }

    @Test
    void endlessMessagesShareOneBoundAndTheLargestGivesWay() throws IOException {
        SimulatedDevice large = fixture.attach("large", device().framing(Framing.END_OF_MESSAGE));
        SimulatedDevice small = fixture.attach(NAME, device().framing(Framing.END_OF_MESSAGE));
        small.sendUnframed(("<notification><t><n>1</n>" + "x".repeat(MESSAGE_BUDGET_BYTES / 20)).getBytes(UTF_8));
        waitUntil("the larger is cut off").pollInterval(Duration.ofMillis(200)).until(() -> {
            large.sendUnframed(MEGABYTE);
            return fixture.all("large").stream().anyMatch(event -> event.xml().contains("too much of the heap"));
        });
        small.sendUnframed("</t></notification>]]>]]>".getBytes(UTF_8));

        assertThat(fixture.awaitEventsThrough(NAME, 1)).containsExactly("1");
    }

    @Test
    void aFloodOfMalformedMessagesIsCountedAndNotStored() throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device());
        IntStream.range(0, 1_000).forEach(n -> device.emitRaw(("<" + n).getBytes(UTF_8)));
        emit(device, 1);

        assertThat(fixture.awaitEventsThrough(NAME, 1)).hasSize(101);
        assertThat(fixture.status(NAME).counters().rejected()).isEqualTo(1_000);
    }
}
