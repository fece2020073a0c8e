package io.tocsin.southbound;

import static io.tocsin.southbound.CollectorFixture.event;
import static io.tocsin.southbound.CollectorFixture.waitUntil;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.request.ConnectedDevice;
import io.tocsin.internal.request.DeviceListener;
import io.tocsin.internal.request.DeviceRequestException;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.simulator.Quirk;
import io.tocsin.simulator.SimulatedDevice;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Element;

class DeviceRequestsTest implements DeviceListener {
    private static final String GET = "<get xmlns='" + Namespaces.BASE + "'/>";

    @TempDir
    Path directory;

    private final List<String> news = new CopyOnWriteArrayList<>();
    private CollectorFixture fixture;

    @BeforeEach
    void start() throws Exception {
        fixture = new CollectorFixture(directory.resolve("log"), 64 << 20);
        fixture.collector().requests().listen(this);
    }

    @AfterEach
    void stop() {
        fixture.close();
    }

    @Override
    public void connected(ConnectedDevice device) {
        news.add("connected " + device.name() + (device.has(Hello.NOTIFICATION) ? "" : " without its hello"));
    }

    @Override
    public void disconnected(String device) {
        news.add("disconnected " + device);
    }

    @Override
    public void firstEventOfType(String device, LogEntry event) {
        news.add(event.type().getLocalPart());
    }

    @Test
    void requestsShareOneFurtherConnectionThatClosesAfterThem() throws Exception {
        SimulatedDevice device = fixture.attach("r1", fixture.simulator.device().quirks(Quirk.ONE_CHANNEL));
        device.setState("<fans xmlns='urn:example:fans'>spinning</fans>");
        assertThat(device.loginAttempts()).isOne();

        for (CompletableFuture<Element> reply : List.of(call(GET), call(GET), call(GET))) {
            assertThat(reply.get(60, TimeUnit.SECONDS).getTextContent()).contains("spinning");
        }

        assertThat(device.loginAttempts()).isEqualTo(2);
        waitUntil("the further connection is closed").until(() -> device.connections() == 1);
        assertThat(news).containsExactly("connected r1");
    }

    @Test
    void anErrorReplyFailsOnlyItsOwnRequest() throws Exception {
        fixture.attach("r1", fixture.simulator.device());

        DeviceRequestException refusal = failureOf("<reboot xmlns='urn:example:system'/>");

        assertThat(refusal.kind()).isEqualTo(DeviceRequestException.Kind.REFUSED);
        assertThat(refusal).hasMessageContaining("operation-not-supported");
        assertThat(call(GET).get(60, TimeUnit.SECONDS).getLocalName()).isEqualTo("rpc-reply");
    }

    @Test
    void listenersHearOfEachConnectionAndOfEachTypeOfEventOnce() throws Exception {
        SimulatedDevice device = fixture.attach("r1", fixture.simulator.device());
        device.emit(event(1));
        device.emit(event(2));
        fixture.awaitEventsThrough("r1", 2);

        device.cut();
        waitUntil("the loss is told").until(() -> news.contains("disconnected r1"));
        assertThat(failureOf(GET).kind()).isEqualTo(DeviceRequestException.Kind.NOT_SENT);
        device.restore();

        waitUntil("the return is told").until(() -> news.size() == 4);
        assertThat(news).containsExactly("connected r1", "ping", "disconnected r1", "connected r1");
    }

    @Test
    void aRefusedLoginIsNotTriedAgainAtOnce() throws Exception {
        SimulatedDevice device = fixture.simulator.device().start();
        Path password = Files.writeString(directory.resolve("password"), device.password());
        fixture.configure("r1", device.configuration(), "password", null, "password.file", password.toString());
        waitUntil("the device is connected").until(() -> !news.isEmpty());
        Files.writeString(password, "no longer right");

        assertThat(failureOf(GET)).hasMessageContaining("authentication");
        assertThat(failureOf(GET)).hasMessageContaining("has to wait");

        assertThat(device.loginAttempts()).isEqualTo(2);
        device.emit(event(1));
        fixture.awaitEventsThrough("r1", 1);
    }

    @Test
    void requestsArePutOffWhenASubscriptionIsLostDuringThem() throws Exception {
        SimulatedDevice device = fixture.attach("r1", fixture.simulator.device());
        device.silence();
        CompletableFuture<Element> underWay = call(GET);
        device.cut();
        assertThat(catchThrowable(underWay::join)).hasCauseInstanceOf(DeviceRequestException.class);
        waitUntil("the loss is told").until(() -> news.contains("disconnected r1"));
        device.restore();
        waitUntil("the return is told").until(() -> news.size() == 3);

        assertThat(failureOf(GET)).hasMessageContaining("a subscription was lost during earlier requests");
    }

    @Test
    void aDeviceThatCallsHomeGetsRequestsOnItsOwnConnection() throws Exception {
        SimulatedDevice device = fixture.simulator.device().start();
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        fixture.collector()
                .listen(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), Duration.ofMinutes(1));
        fixture.configure(
                "r1",
                device.configuration(),
                "host",
                null,
                "port",
                null,
                "callhome",
                "true",
                "host.key",
                device.hostKeyFingerprint());
        device.callHome(port);
        waitUntil("the device is connected").until(() -> !news.isEmpty());

        assertThat(call(GET).get(60, TimeUnit.SECONDS).getTextContent()).contains("NETCONF");

        assertThat(device.loginAttempts()).isOne();
        device.emit(event(1));
        fixture.awaitEventsThrough("r1", 1);
    }

    private CompletableFuture<Element> call(String operation) {
        return fixture.collector().requests().call("r1", operation);
    }

    private DeviceRequestException failureOf(String operation) {
        return (DeviceRequestException)
                catchThrowable(() -> call(operation).get(60, TimeUnit.SECONDS)).getCause();
    }
}
