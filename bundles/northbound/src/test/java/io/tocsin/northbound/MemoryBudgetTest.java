package io.tocsin.northbound;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.rpc.Hello;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the budgets that all sessions share, sized as for a heap of 8 MiB. */
class MemoryBudgetTest {
    private static final int KIB = 1 << 10;
    private static final String EDGE = "<stream>device/edge-1</stream>";
    private static final String CORE = "<stream>device/core-1</stream>";

    private ServerFixture fixture;

    @BeforeEach
    void start() throws IOException {
        fixture = new ServerFixture(8 << 20);
    }

    @AfterEach
    void stop() throws IOException {
        fixture.close();
    }

    private NetconfTestClient subscriber(String stream) {
        NetconfTestClient client = fixture.connect("admin");
        client.create(stream).assertOk();
        return client;
    }

    private List<NetconfTestClient> subscribers(int count) {
        return Stream.generate(() -> subscriber(EDGE)).limit(count).toList();
    }

    private static String event(int n, int size) {
        return ServerFixture.event(n, "<text>" + "x".repeat(size) + "</text>");
    }

    private void awaitAllOutputMemoryFree() {
        ServerFixture.until(() -> fixture.memory.largeMessages().used() == 0
                && fixture.memory.buffers().used() == 0);
    }

    @ParameterizedTest
    @ValueSource(strings = {Hello.BASE_1_0, Hello.BASE_1_1})
    void aLargeEventArrivesWholeAndInOrderInEitherFraming(String base) {
        fixture.set("buffer.size", "1KiB");
        NetconfTestClient client = ServerFixture.afterHello(fixture.open("admin"), base);
        client.create(EDGE).assertOk();
        String text = "\u20ac\ud83d\udd14]]>]]>a".repeat(20_000);
        fixture.publish(1);
        fixture.publish(
                "edge-1",
                "<notification xmlns='urn:ietf:params:xml:ns:netconf:notification:1.0'><eventTime>"
                        + ServerFixture.START + "</eventTime>" + ServerFixture.event(2, "<text a='" + text + "'/>")
                        + "</notification>");
        fixture.publish(3);

        client.next(1);
        assertThat(client.next(2).first("text").root().getAttribute("a")).isEqualTo(text);
        client.next(3);
        awaitAllOutputMemoryFree();
    }

    @Test
    void aLargeEventCountsOnceHoweverManyClientsWaitForIt() {
        List<NetconfTestClient> clients = subscribers(6);
        fixture.publish("edge-1", event(1, 1_500 * KIB));
        fixture.publish("edge-1", event(2, 300 * KIB));
        ServerFixture.until(() -> fixture.server.sessions().stream().allMatch(session -> session.notifications() == 1));

        assertThat(fixture.memory.largeMessages().used()).isBetween(1_500L * KIB, 1_501L * KIB);
        clients.forEach(client -> assertThat(client.labelsThrough(2)).containsExactly(1, 2));
        awaitAllOutputMemoryFree();
    }

    @Test
    void stalledClientsShareABoundedBufferBudgetAndDelayNobody() {
        List<NetconfTestClient> stalled = subscribers(5);
        fixture.publishPadded(1, 1_000);
        ServerFixture.until(() ->
                fixture.memory.buffers().used() == fixture.memory.buffers().limit());
        NetconfTestClient reading = subscriber(EDGE + "<startTime>" + ServerFixture.START + "</startTime>");

        assertThat(reading.labelsThrough(1_000)).isEqualTo(ServerFixture.range(1, 1_000));
        // Each client's window takes 64 KiB, and the budget has two buffers of 128 KiB for two of them.
        assertThat(fixture.subscriptions().subList(0, 5).stream()
                        .mapToLong(status -> status.progress().sent())
                        .sum())
                .isLessThan(5 * 80 + 4 * 128);
        assertThat(stalled.get(0).labelsThrough(1_000)).isEqualTo(ServerFixture.range(1, 1_000));
        stalled.forEach(NetconfTestClient::close);
        reading.close();
        awaitAllOutputMemoryFree();
    }

    @Test
    void anEventThatDoesNotFitWaitsInTheLogUntilAnotherHasGoneOut() {
        NetconfTestClient first = subscriber(EDGE);
        NetconfTestClient second = subscriber(CORE);
        fillTheBudgetAndPublishAnother();

        first.next(1);
        assertThat(second.labelsThrough(3)).containsExactly(2, 3);
        assertThat(fixture.statusProblems()).isEmpty();
    }

    @Test
    void aClientThatDoesNotReadLosesItsSessionWhenOthersNeedItsMemory() {
        NetconfTestClient stalled = subscriber(EDGE);
        NetconfTestClient reading = subscriber(CORE);
        fillTheBudgetAndPublishAnother();
        ServerFixture.until(() -> {
            fixture.advance(Duration.ofMillis(500));
            return fixture.server.sessions().size() == 1;
        });

        assertThat(reading.labelsThrough(3)).containsExactly(2, 3);
        assertThat(stalled.readToEnd()).isEmpty();
        assertThat(fixture.statusProblems())
                .singleElement()
                .asString()
                .contains("session " + stalled.id(), "does not read", "2MiB");
    }

    private void fillTheBudgetAndPublishAnother() {
        fixture.publish("edge-1", event(1, 1_500 * KIB));
        ServerFixture.until(() -> fixture.memory.largeMessages().used() > 0);
        fixture.publish("core-1", event(2, 1_500 * KIB));
        fixture.publish("core-1", ServerFixture.event(3));
        ServerFixture.until(fixture.memory.largeMessages()::hasWaiters);
        assertThat(fixture.memory.largeMessages().used())
                .isLessThan(fixture.memory.largeMessages().limit());
    }

    @Test
    void aRequestThatTheHeapCannotParseIsRefusedByName() {
        NetconfTestClient client = fixture.connect("admin");
        client.rpc("<get><filter><a>" + "x".repeat(200 * KIB) + "</a></filter></get>")
                .assertError("rpc", "too-big", "128KiB", "message.size", "larger heap");
        client.rpc("<get><filter>" + "<a/>".repeat(25_000) + "</filter></get>")
                .assertError("rpc", "resource-denied", "2MiB of heap that all requests share");
        assertThat(client.rpc("<get><filter/>" + " ".repeat(100 * KIB) + "</get>")
                        .names())
                .containsExactly("data");
        ServerFixture.until(() -> fixture.memory.requests().used() == 0);
    }

    @Test
    void unfinishedRequestsShareOneBudget() {
        NetconfTestClient observer = fixture.connect("admin");
        List<NetconfTestClient> clients = Stream.generate(
                        () -> ServerFixture.afterHello(new NetconfTestClient(observer.connection), Hello.BASE_1_1))
                .limit(20)
                .toList();
        for (NetconfTestClient client : clients) {
            try {
                client.write(("\n#130000\n" + " ".repeat(125 * KIB)).getBytes(UTF_8));
            } catch (UncheckedIOException closedDuringTheWrite) {
                assertThat(fixture.statusProblems()).isNotEmpty();
            }
        }
        ServerFixture.until(() -> fixture.server.sessions().size() <= 1 + 16);

        assertThat(fixture.statusProblems()).singleElement().asString().contains("all requests share");
        assertThat(observer.get("").names()).isEmpty();
        observer.close();
        ServerFixture.until(() -> fixture.memory.requests().used() == 0);
    }

    @Test
    void onChangeSubscriptionsShareOneBudgetForTheirCopiesOfState() {
        NetworkStateProvider network = new NetworkStateProvider();
        network.set("<name>" + "x".repeat(130 * KIB) + "</name>");
        fixture.core.addProvider(network);
        NetconfTestClient client = fixture.connect("admin");
        String first = client.establish(NetworkStateProvider.ALL + PushParameters.ON_CHANGE);
        client.establish(NetworkStateProvider.ALL + PushParameters.ON_CHANGE);
        client.dynamic("establish", NetworkStateProvider.ALL + PushParameters.ON_CHANGE)
                .assertError("application", "resource-denied", "1MiB of heap that all on-change");
        client.dynamic("delete", "<id>" + first + "</id>").assertOk();

        network.set("<name>" + "x".repeat(400 * KIB) + "</name>");
        client.labelsThrough("subscription-suspended");
        assertThat(fixture.statusProblems()).singleElement().asString().contains("on-change");
        network.set("<name>small</name>");
        client.next("subscription-resumed");
        assertThat(client.next("push-change-update").text("name")).isEqualTo("small");

        client.close();
        ServerFixture.until(() -> fixture.memory.onChangeState().used() == 0);
    }
}
