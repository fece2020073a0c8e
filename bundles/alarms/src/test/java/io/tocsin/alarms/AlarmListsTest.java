package io.tocsin.alarms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tocsin.api.Filter;
import io.tocsin.api.Registration;
import io.tocsin.internal.request.ConnectedDevice;
import io.tocsin.internal.request.DeviceListener;
import io.tocsin.internal.request.DeviceRequestException;
import io.tocsin.internal.request.DeviceRequests;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;

class AlarmListsTest extends NodeTestBase {
    private static final String LIBRARY = "urn:ietf:params:netconf:capability:yang-library:1.1?revision=2019-01-04";

    private record Call(String operation, CompletableFuture<Element> reply) {}

    private final Queue<Call> calls = new ConcurrentLinkedQueue<>();

    private void connect(String... capabilities) {
        node.alarms.setRequests(new DeviceRequests() {
            @Override
            public Registration listen(DeviceListener listener) {
                listener.connected(new ConnectedDevice("r1", List.of(capabilities), node.clock.now, true));
                return () -> {};
            }

            @Override
            public CompletableFuture<Element> call(String device, String operation) {
                Call call = new Call(operation, new CompletableFuture<>());
                calls.add(call);
                return call.reply();
            }
        });
    }

    private Call nextCall() {
        return await().until(calls::poll, Objects::nonNull);
    }

    private static void answer(Call call, String data) throws XmlException {
        call.reply()
                .complete(
                        Xml.parse("<rpc-reply xmlns='" + Namespaces.BASE + "'><data>" + data + "</data></rpc-reply>"));
    }

    private static String list(String... resources) {
        return Stream.of(resources)
                .map(resource -> "<alarm>" + TestNode.alarmLeaves(resource, "minor") + "<is-cleared>"
                        + resource.equals("over") + "</is-cleared></alarm>")
                .collect(Collectors.joining(
                        "", "<alarms xmlns='" + TestNode.IETF + "'><alarm-list>", "</alarm-list></alarms>"));
    }

    private void awaitTable(String... rows) {
        await().untilAsserted(() -> assertThat(node.table()).containsExactly(rows));
    }

    @Test
    void aGapMakesEachAlarmUncertainUntilItsNextEvent() {
        raise("a", "major");
        raise("b", "major");
        node.send("r2", TestNode.alarm("c", "major"));
        node.missEvents("r1");
        raise("b", "major");
        assertThat(node.table()).containsExactly("a major?", "b major", "c major");
        assertThat(node.changes()).hasSize(3);
    }

    @Test
    void aListClearsRaisesAndConfirms() throws XmlException {
        connect(TestNode.IETF + "?module=ietf-alarms");
        List.of("absent", "kept", "over").forEach(resource -> raise(resource, "minor"));
        node.missEvents("r1");
        answer(nextCall(), list("kept", "new", "over"));
        awaitTable("kept minor", "new minor");
        assertThat(node.row("kept").count()).isOne();
        node.registry
                .rules()
                .put(
                        "noc",
                        List.of("*"),
                        Optional.of(
                                Filter.xpath("/a:alarm-notification[a:resource = 'new']", Map.of("a", TestNode.IETF))));
        assertThat(TestNode.describe(
                        node.alarms.of(node.registry.of("nina", Set.of("noc"))).active()))
                .containsExactly("new minor");
    }

    @Test
    void eventsThatOvertakeAListWin() throws XmlException {
        connect(TestNode.IETF);
        raise("recovered", "minor");
        node.missEvents("r1");
        Call call = nextCall();
        raise("recovered", "cleared");
        raise("unknown", "cleared");
        raise("fresh", "major");
        answer(call, list("recovered", "unknown", "new"));
        awaitTable("fresh major", "new minor");
    }

    @Test
    void aGapWhileTheListIsOnItsWayAsksAgain() throws XmlException {
        connect(TestNode.IETF);
        node.missEvents("r1");
        Call first = nextCall();
        node.missEvents("r1");
        answer(first, list("a"));
        awaitTable("a minor?");
        answer(nextCall(), "");
        awaitTable();
    }

    @Test
    void aFailureShowsAndIsTriedAgain() throws XmlException {
        connect(TestNode.IETF);
        raise("a", "minor");
        node.missEvents("r1");
        nextCall()
                .reply()
                .completeExceptionally(
                        new DeviceRequestException(DeviceRequestException.Kind.REFUSED, "access denied"));
        await().untilAsserted(() ->
                assertThat(node.problems()).singleElement().asString().contains("stay uncertain", "access denied"));
        node.advance(Duration.ofMinutes(1));
        answer(nextCall(), list("a"));
        awaitTable("a minor");
    }

    @Test
    void theYangLibraryAdvertisesListsToo() throws XmlException {
        connect(LIBRARY, "http://org/openroadm/alarm?module=org-openroadm-alarm");
        raise("unlisted", "major");
        node.missEvents("r1");
        answer(
                nextCall(),
                "<yang-library xmlns='urn:ietf:params:xml:ns:yang:ietf-yang-library'><module-set><module><name>o-ran-fm</name></module></module-set></yang-library>");
        Call lists = nextCall();
        assertThat(lists.operation())
                .contains("urn:o-ran:fm:1.0", "http://org/openroadm/alarm")
                .doesNotContain(TestNode.IETF);
        answer(lists, """
                <active-alarm-list xmlns='urn:o-ran:fm:1.0'><active-alarms><fault-id>2</fault-id>
                  <fault-source>radio</fault-source><fault-severity>MINOR</fault-severity></active-alarms>
                </active-alarm-list>
                <active-alarm-list xmlns='http://org/openroadm/alarm'><activeAlarms><id>9</id>
                  <resource><device><node-id>roadm</node-id></device></resource><severity>warning</severity>
                </activeAlarms></active-alarm-list>""");
        awaitTable("radio minor", "roadm warning", "unlisted major?");
    }
}
