package io.tocsin.southbound;

import static io.tocsin.southbound.Rig.waitUntil;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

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
class IsolationTest extends WithRig {
    private static final byte[] MEGABYTE = "x".repeat(1 << 20).getBytes(UTF_8);

    @Test
    void aLaggingLogStopsTheReadingAndLosesNothing() throws IOException {
        int count = 60_000;
        SimulatedDevice device = rig.attach(NAME, device(), "keepalive", "1s");
        rig.valve().shut();
        CompletableFuture<Void> flood = device.flood(count);
        waitUntil("the backlog is full").until(() -> rig.valve().waitingBytes() > 6 << 20);
        // Long enough for keepalives to give up, if they took the pause for the device's silence.
        waitUntil("it grows no more")
                .during(Duration.ofMillis(4_500))
                .until(() -> rig.valve().waitingBytes() < 9 << 20 && !flood.isDone());
        rig.valve().open();
        waitUntil("all have come").until(() -> rig.status(NAME).counters().events() >= count);

        assertThat(rig.awaitStored(NAME, count).stream()
                        .mapToLong(event -> AlarmGenerator.sequenceOf(event.xml()))
                        .toArray())
                .isEqualTo(LongStream.rangeClosed(1, count).toArray());
        assertThat(rig.status(NAME).counters().reconnects()).isZero();
    }

    @Test
    void anErrorEndsTheSessionWithItsCauseAndLosesNothing() throws IOException {
        SimulatedDevice device = rig.attach(NAME, device());
        emit(device, 1);
        rig.through(NAME, 1);
        rig.valve().throwOnce(new OutOfMemoryError("Java heap space"));
        List<String> errors = new CopyOnWriteArrayList<>();
        rig.valve().beforeClaim(() -> errors.add(rig.status(NAME).error().orElse("")));
        emit(device, 2, 3);

        assertThat(rig.through(NAME, 3)).containsExactly("1", "2", "3");
        assertThat(errors).containsExactly("unexpected error: java.lang.OutOfMemoryError: Java heap space");
    }

    @Test
    void othersAreServedDuringAFlood() throws IOException {
        SimulatedDevice loud = rig.attach("loud", device().replayLog(10), "subtree", "<none/>", "filter.send", "false");
        CompletableFuture<Void> flood = loud.flood(Long.MAX_VALUE);
        emit(rig.attach(NAME, device()), 1);

        assertThat(rig.through(NAME, 1)).containsExactly("1");
        assertThat(flood).isNotDone();
    }

    @Test
    void devicesThatStallTakeNoThreadAndAreGivenUpOn() throws IOException {
        try (ServerSocket mute = new ServerSocket(0, 100, InetAddress.getLoopbackAddress())) {
            Map<String, String> stalls = Rig.with(device().start().configuration(), "port", "" + mute.getLocalPort());
            IntStream.range(0, 40).forEach(n -> rig.configure("stalls-" + n, stalls, "login.timeout", "10m"));
            rig.configure("no-banner", stalls, "login.timeout", "200ms");
            rig.configure(
                    "no-hello", device().quirks(Quirk.NO_HELLO).start().configuration(), "hello.timeout", "200ms");
            emit(rig.attach(NAME, device()), 1);

            assertThat(rig.through(NAME, 1)).containsExactly("1");
            rig.awaitError("no-banner", "within login.timeout, 200ms");
            rig.awaitError("no-hello", "no hello within 200ms");
        }
    }

    @Test
    void aSubscriptionThatIsNeverAnsweredIsGivenUpOn() throws Exception {
        try (ScriptedDevice device = new ScriptedDevice()) {
            rig.configure(NAME, device.configuration(), "hello.timeout", "1s");
            int sessions = 0;
            while (!rig.status(NAME).error().orElse("").contains("did not answer the subscription within 1s")) {
                assertThat(sessions++).isLessThan(10);
                device.greet();
            }
        }
    }

    @Test
    void aMessageOverTheLimitIsRejectedBeforeItEndsAndTheNextIsRead() throws IOException {
        SimulatedDevice device = rig.attach(NAME, device().framing(Framing.END_OF_MESSAGE), "message.size", "64KiB");
        device.sendUnframed(MEGABYTE);
        assertThat(rig.awaitStored(NAME, 1).get(0).value("reason").orElseThrow())
                .contains("message.size, 64KiB");
        device.sendUnframed("]]>]]>".getBytes(UTF_8));
        emit(device, 1);

        assertThat(rig.through(NAME, 1)).containsExactly("message-rejected", "1");
    }

    @Test
    void endlessMessagesShareOneBoundAndTheLargestGivesWay() throws IOException {
        SimulatedDevice large = rig.attach("large", device().framing(Framing.END_OF_MESSAGE));
        SimulatedDevice small = rig.attach(NAME, device().framing(Framing.END_OF_MESSAGE));
        small.sendUnframed(("<notification><t><n>1</n>" + "x".repeat(MESSAGE_ROOM / 20)).getBytes(UTF_8));
        waitUntil("the larger is cut off").pollInterval(Duration.ofMillis(200)).until(() -> {
            large.sendUnframed(MEGABYTE);
            return rig.all("large").stream().anyMatch(event -> event.xml().contains("too much of the heap"));
        });
        small.sendUnframed("</t></notification>]]>]]>".getBytes(UTF_8));

        assertThat(rig.through(NAME, 1)).containsExactly("1");
    }

    @Test
    void aFloodOfRubbishIsCountedAndNotStored() throws IOException {
        SimulatedDevice device = rig.attach(NAME, device());
        IntStream.range(0, 1_000).forEach(n -> device.emitRaw(("<" + n).getBytes(UTF_8)));
        emit(device, 1);

        assertThat(rig.through(NAME, 1)).hasSize(101);
        assertThat(rig.status(NAME).counters().rejected()).isEqualTo(1_000);
    }
}
