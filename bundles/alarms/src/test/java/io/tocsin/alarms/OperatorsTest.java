package io.tocsin.alarms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.tocsin.alarms.events.TableEvents;
import io.tocsin.alarms.table.AlarmRow;
import io.tocsin.api.Event;
import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.api.StreamDefinition;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.api.alarm.Alarm;
import io.tocsin.api.alarm.Alarm.Severity;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.ReplayScope;
import io.tocsin.internal.alarm.AlarmEntries;
import io.tocsin.internal.alarm.AlarmView;
import io.tocsin.internal.log.StateStore;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class OperatorsTest extends NodeTestBase {
    @Test
    void anAcknowledgementLastsUntilTheAlarmIsRaisedAnew() {
        raise("eth0", "minor");
        String id = node.row("eth0").id();
        node.admin().acknowledge(id).join();
        assertThat(node.alarms.active().get(0).acknowledgedBy()).contains("ada");
        raise("eth0", "major");
        assertThat(node.row("eth0").acknowledgedBy()).contains("ada");
        node.admin().clear(id).join();
        assertThatThrownBy(() -> node.admin().clear(id)).hasMessageContaining("cleared already");
        raise("eth0", "major");
        assertThat(node.row("eth0"))
                .extracting(Alarm::id, Alarm::acknowledgedBy, Alarm::count)
                .containsExactly(id, Optional.empty(), 3L);
        assertThat(node.replay(node.registry.unrestricted(), "alarms"))
                .extracting(change -> change.value("clearedBy").orElse(""))
                .containsExactly("", "", "ada", "");
        assertThat(node.alarms.events(id, 4))
                .extracting(event -> event.type().getLocalPart())
                .containsExactly("alarm-acknowledged", "alarm-notification", "alarm-cleared", "alarm-notification");
    }

    @Test
    void nobodyCanForgeAnActionOrAChange() {
        raise("eth0", "minor");
        String leaves = " xmlns='urn:tocsin:alarms'><id>" + node.row("eth0").id() + "</id><user>ada</user></";
        for (String type : List.of("alarm-acknowledged", "alarm-cleared", "device-removed", "alarm-changed")) {
            node.send("r1", "<" + type + leaves + type + ">");
            node.registry
                    .publisher()
                    .publish("r1", "<" + type + leaves + type + ">")
                    .join();
        }
        assertThatThrownBy(() -> node.registry.publisher().publish(AlarmEntries.CHANGES_SOURCE, "<a/>"))
                .isInstanceOf(RefusedException.class);
        assertThat(node.changes()).containsExactly("eth0 minor");
        assertThat(node.row("eth0").acknowledgedBy()).isEmpty();
    }

    @Test
    void changesAreInNoOtherStreamAndHaveTheDeviceAsTheirSource() {
        node.registry.catalog().add(StreamDefinition.of("mine", ""));
        raise("eth0", "minor");
        node.append("r1", TableEvents.note(TableEvents.DEVICE_REMOVED, node.clock.now));
        assertThat(node.changes()).hasSize(2);
        assertThat(node.replay(node.registry.unrestricted(), "alarms")).allSatisfy(change -> {
            assertThat(change.source()).isEqualTo("r1");
            assertThat(change.xml()).endsWith("</alarm-changed></notification>");
        });
        for (String stream : List.of("NETCONF", "mine")) {
            assertThat(node.replay(node.registry.unrestricted(), stream)).hasSize(1);
        }
    }

    @Test
    void aReplayThatIsNarrowedToADeviceFindsItsChanges() {
        raise("eth0", "minor");
        node.settle();
        List<Event> events = new CopyOnWriteArrayList<>();
        ReplayScope scope = new ReplayScope(Optional.empty(), "r1"::equals, event -> true);
        node.registry
                .unrestricted()
                .subscribe(SubscriptionRequest.of("alarms").replayOnly(), scope, "test", events::add)
                .resume();
        await().until(() -> events.size() == 1);
    }

    @Test
    void aUserSeesWhatTheRaisingEventAllows() {
        node.registry
                .rules()
                .put(
                        "noc",
                        List.of("r*"),
                        Optional.of(Filter.xpath("//*[local-name() = 'perceived-severity'] = 'critical'", Map.of())));
        AccessView user = node.registry.of("nina", Set.of("noc"));
        List<Event> live = new CopyOnWriteArrayList<>();
        user.subscribe(SubscriptionRequest.of("alarms"), "test", live::add).resume();
        raise("hidden", "minor");
        node.send("elsewhere", TestNode.alarm("far", "critical"));
        node.send(
                "r1",
                TestNode.alarm("huge", "critical")
                        .replace("<resource>", " ".repeat(AlarmRow.MAX_EVENT_BYTES) + "<resource>"));
        raise("shown", "critical");
        raise("shown", "minor");
        String hidden = node.row("hidden").id();
        AlarmView view = node.alarms.of(user);
        assertThat(TestNode.describe(view.active())).containsExactly("shown minor");
        assertThat(TestNode.describe(view.at(node.clock.now))).containsExactly("shown minor");
        assertThat(view.counts().orElseThrow())
                .containsEntry(Severity.MINOR, 1L)
                .containsEntry(Severity.CRITICAL, 0L);
        assertThat(view.find(hidden)).isEmpty();
        assertThat(view.events(hidden, 10)).isEmpty();
        assertThat(view.events(node.row("shown").id(), 10)).hasSize(1);
        assertThatThrownBy(() -> view.clear(node.row("shown").id())).isInstanceOf(IllegalStateException.class);
        raise("shown", "cleared");
        List<String> expected = List.of("shown critical", "shown minor", "shown cleared");
        await().untilAsserted(() -> assertThat(TestNode.describeChanges(live)).isEqualTo(expected));
        assertThat(TestNode.describeChanges(node.replay(user, "alarms"))).isEqualTo(expected);
    }

    @Test
    void aUsersStreamOfTheSameNameWinsUntilItsFileIsGone() {
        raise("eth0", "minor");
        node.registry.catalog().setNamesOfFiles(Set.of("alarms"));
        assertThatThrownBy(() -> node.changes()).hasMessageContaining("there is no stream");
        Registration own = node.registry.catalog().add(StreamDefinition.of("alarms", "mine"));
        assertThat(node.replay(node.registry.unrestricted(), "alarms"))
                .extracting(event -> event.type().getLocalPart())
                .containsExactly("alarm-notification");
        assertThat(node.registry.problems())
                .singleElement()
                .asString()
                .contains("built-in stream \"alarms\" is not served");
        own.close();
        node.registry.catalog().setNamesOfFiles(Set.of());
        assertThat(node.changes()).containsExactly("eth0 minor");
        assertThat(node.registry.problems()).isEmpty();
    }

    @Test
    void aConsumerThatFindsTheBuiltInStreamFirstKeepsItsPlaceInItsOwn() throws IOException {
        SubscriptionRequest request = SubscriptionRequest.of("alarms").durable("pager");
        List<Event> events = new CopyOnWriteArrayList<>();
        node.log.state().put(StateStore.POSITIONS, "pager", node.log.head().text());
        node.registry.unrestricted().subscribe(request, "test", events::add).resume();
        raise("eth0", "minor");
        await().until(() -> events.size() == 1);
        node.registry.catalog().add(StreamDefinition.of("alarms", "mine"));
        node.registry.unrestricted().subscribe(request, "test", events::add).resume();
        await().untilAsserted(() -> assertThat(events)
                .extracting(event -> event.type().getLocalPart())
                .containsExactly("alarm-changed", "alarm-notification"));
    }

    @Test
    void listenersHearOfChanges() {
        AtomicInteger sizeSeen = new AtomicInteger();
        node.alarms.onChange(() -> {
            throw new IllegalStateException("a faulty listener");
        });
        node.alarms.onChange(() -> sizeSeen.set(node.alarms.active().size()));
        raise("eth0", "minor");
        await().until(() -> sizeSeen.get() == 1);
    }

    @Test
    void removingADeviceClearsItsAlarmsEvenWhileTheTableIsStopped() {
        node.configure("io.tocsin.device", "r1", "host", "localhost");
        raise("eth0", "minor");
        node.send("script", TestNode.alarm("published", "minor"));
        await().until(() ->
                node.alarms.engine().awaitCurrent().table().devices().contains("r1"));
        node.stop();
        node.configure("io.tocsin.device", "r1");
        node.start();
        await().untilAsserted(() -> assertThat(node.table()).containsExactly("published minor"));
    }
}
