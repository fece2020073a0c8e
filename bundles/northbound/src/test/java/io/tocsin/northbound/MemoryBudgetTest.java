package io.tocsin.northbound;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.rpc.Hello;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The budgets that all sessions share, with the fractions of a heap of 8 MiB. */
class MemoryBudgetTest {
    private static final int KIB = 1 << 10;
    private static final String EDGE = "<stream>device/edge-1</stream>";
    private static final String CORE = "<stream>device/core-1</stream>";

    private Rig rig;

    @BeforeEach
    void start() throws IOException {
        rig = new Rig(8 << 20);
    }

    @AfterEach
    void stop() throws IOException {
        rig.close();
    }

    private Client subscriber(String stream) {
        Client client = rig.connect("admin");
        client.create(stream).assertOk();
        return client;
    }

    private List<Client> subscribers(int count) {
        return Stream.generate(() -> subscriber(EDGE)).limit(count).toList();
    }

    private static String event(int n, int size) {
        return Rig.event(n, "<text>" + "x".repeat(size) + "</text>");
    }

    private void awaitAllOutputMemoryFree() {
        Rig.until(() ->
                rig.memory.largeMessages().used() == 0 && rig.memory.buffers().used() == 0);
    }

    @ParameterizedTest
    @ValueSource(strings = {Hello.BASE_1_0, Hello.BASE_1_1})
    void aLargeEventArrivesWholeAndInOrderInEitherFraming(String base) {
        rig.set("buffer.size", "1KiB");
        Client client = Rig.greeted(rig.open("admin"), base);
        client.create(EDGE).assertOk();
        String text = "\u20ac\ud83d\udd14]]>]]>a".repeat(20_000);
        rig.publish(1);
        rig.publish(
                "edge-1",
                "<notification xmlns='urn:ietf:params:xml:ns:netconf:notification:1.0'><eventTime>" + Rig.START
                        + "</eventTime>" + Rig.event(2, "<text a='" + text + "'/>") + "</notification>");
        rig.publish(3);

        client.next(1);
        assertThat(client.next(2).first("text").root().getAttribute("a")).isEqualTo(text);
        client.next(3);
        awaitAllOutputMemoryFree();
    }

    @Test
    void aLargeEventCountsOnceHoweverManyClientsWaitForIt() {
        List<Client> clients = subscribers(6);
        rig.publish("edge-1", event(1, 1_500 * KIB));
        rig.publish("edge-1", event(2, 300 * KIB));
        Rig.until(() -> rig.server.sessions().stream().allMatch(session -> session.notifications() == 1));

        assertThat(rig.memory.largeMessages().used()).isBetween(1_500L * KIB, 1_501L * KIB);
        clients.forEach(client -> assertThat(client.through(2)).containsExactly(1, 2));
        awaitAllOutputMemoryFree();
    }

    @Test
    void stalledClientsShareABoundedBufferBudgetAndDelayNobody() {
        List<Client> stalled = subscribers(5);
        rig.flood(1, 1_000);
        Rig.until(() -> rig.memory.buffers().used() == rig.memory.buffers().limit());
        Client reading = subscriber(EDGE + "<startTime>" + Rig.START + "</startTime>");

        assertThat(reading.through(1_000)).isEqualTo(Rig.range(1, 1_000));
        // Each client's window takes 64 KiB, and the budget has two buffers of 128 KiB for two of them.
        assertThat(rig.subscriptions().subList(0, 5).stream()
                        .mapToLong(status -> status.progress().sent())
                        .sum())
                .isLessThan(5 * 80 + 4 * 128);
        assertThat(stalled.get(0).through(1_000)).isEqualTo(Rig.range(1, 1_000));
        stalled.forEach(Client::close);
        reading.close();
        awaitAllOutputMemoryFree();
    }

    @Test
    void anEventThatDoesNotFitWaitsInTheLogUntilAnotherHasGoneOut() {
        Client first = subscriber(EDGE);
        Client second = subscriber(CORE);
        fillTheBudgetAndPublishAnother();

        first.next(1);
        assertThat(second.through(3)).containsExactly(2, 3);
        assertThat(rig.server.problems()).isEmpty();
    }

    @Test
    void aClientThatDoesNotReadLosesItsSessionWhenOthersNeedItsMemory() {
        Client stalled = subscriber(EDGE);
        Client reading = subscriber(CORE);
        fillTheBudgetAndPublishAnother();
        Rig.until(() -> {
            rig.advance(Duration.ofMillis(500));
            return rig.server.sessions().size() == 1;
        });

        assertThat(reading.through(3)).containsExactly(2, 3);
        assertThat(stalled.rest()).isEmpty();
        assertThat(rig.server.problems())
                .singleElement()
                .asString()
                .contains("session " + stalled.id(), "does not read", "2MiB");
    }

    private void fillTheBudgetAndPublishAnother() {
        rig.publish("edge-1", event(1, 1_500 * KIB));
        Rig.until(() -> rig.memory.largeMessages().used() > 0);
        rig.publish("core-1", event(2, 1_500 * KIB));
        rig.publish("core-1", Rig.event(3));
        Rig.until(rig.memory.largeMessages()::hasWaiters);
        assertThat(rig.memory.largeMessages().used())
                .isLessThan(rig.memory.largeMessages().limit());
    }

    @Test
    void aRequestThatTheHeapCannotParseIsRefusedByName() {
        Client client = rig.connect("admin");
        client.rpc("<get><filter><a>" + "x".repeat(200 * KIB) + "</a></filter></get>")
                .assertError("rpc", "too-big", "128KiB", "message.size", "larger heap");
        client.rpc("<get><filter>" + "<a/>".repeat(25_000) + "</filter></get>")
                .assertError("rpc", "resource-denied", "2MiB of heap that all requests share");
        assertThat(client.rpc("<get><filter/>" + " ".repeat(100 * KIB) + "</get>")
                        .names())
                .containsExactly("data");
        Rig.until(() -> rig.memory.requests().used() == 0);
    }

    @Test
    void unfinishedRequestsShareOneBudget() {
        Client observer = rig.connect("admin");
        List<Client> clients = Stream.generate(() -> Rig.greeted(new Client(observer.connection), Hello.BASE_1_1))
                .limit(20)
                .toList();
        clients.forEach(client -> client.write(("\n#130000\n" + " ".repeat(125 * KIB)).getBytes(UTF_8)));
        Rig.until(() -> rig.server.sessions().size() <= 1 + 16);

        assertThat(rig.server.problems()).singleElement().asString().contains("all requests share");
        assertThat(observer.get("").names()).isEmpty();
        observer.close();
        Rig.until(() -> rig.memory.requests().used() == 0);
    }

    @Test
    void onChangeSubscriptionsShareOneBudgetForTheirCopiesOfState() {
        Network network = new Network();
        network.set("<name>" + "x".repeat(130 * KIB) + "</name>");
        rig.server.addProvider(network);
        Client client = rig.connect("admin");
        String first = client.establish(Network.ALL + Push.ON_CHANGE);
        client.establish(Network.ALL + Push.ON_CHANGE);
        client.dynamic("establish", Network.ALL + Push.ON_CHANGE)
                .assertError("application", "resource-denied", "1MiB of heap that all on-change");
        client.dynamic("delete", "<id>" + first + "</id>").assertOk();

        network.set("<name>" + "x".repeat(400 * KIB) + "</name>");
        client.through("subscription-suspended");
        assertThat(rig.server.problems()).singleElement().asString().contains("on-change");
        network.set("<name>small</name>");
        client.next("subscription-resumed");
        assertThat(client.next("push-change-update").text("name")).isEqualTo("small");

        client.close();
        Rig.until(() -> rig.memory.onChangeState().used() == 0);
    }
}
