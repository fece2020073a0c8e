package io.tocsin.alarms;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.alarm.Alarm;
import io.tocsin.api.alarm.Alarm.Severity;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.event.TocsinEvents;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class BuiltInRulesTest extends NodeTestBase {
    private static final String SYSTEM = "http://openconfig.net/yang/system";

    private void ietf(String resource, String type, String qualifier, String severity) {
        node.send(
                "r1",
                "<a:alarm-notification xmlns:a='" + TestNode.IETF
                        + "' xmlns:x='urn:test:yang:ports' xmlns:y='urn:test:yang:ports' xmlns:z='urn:other'>"
                        + "<a:resource>" + resource + "</a:resource><a:alarm-type-id>" + type
                        + "</a:alarm-type-id><a:alarm-type-qualifier>" + qualifier
                        + "</a:alarm-type-qualifier><a:perceived-severity>" + severity
                        + "</a:perceived-severity></a:alarm-notification>");
    }

    @Test
    void ietfKeysAreTrimmedAndTheirPrefixesResolved() {
        ietf("\n /x:ports/x:port[x:name=\"y:1 a\"] ", " x:dark\n", "", "minor");
        ietf("/y:ports/y:port[ y:name = 'y:1 a' ]", "y:dark", "", "major");
        Alarm alarm = node.row("/ports:ports/port[name='y:1 a']");
        assertThat(alarm)
                .extracting(Alarm::type, Alarm::severity, Alarm::count)
                .containsExactly("ports:dark", Severity.MAJOR, 2L);
        ietf("/y:ports/x:port[y:name='y:1 a']", "y:dark", "", "cleared");
        assertThat(node.table()).isEmpty();
    }

    @Test
    void ietfTypesDifferByNamespaceAndQualifierAndKeepUndeclaredPrefixes() {
        ietf("p", "x:dark", "", "minor");
        ietf("p", "z:dark", "", "minor");
        ietf("p", "x:dark", "rx", "minor");
        ietf("/q:box", "q:dark", "", "minor");
        node.settle();
        assertThat(node.alarms.active())
                .extracting(Alarm::type)
                .containsExactlyInAnyOrder("ports:dark", "urn:other:dark", "ports:dark:rx", "q:dark");
    }

    @Test
    void aClearWithoutARaiseChangesNothing() {
        raise("eth0", "cleared");
        assertThat(node.changes()).isEmpty();
        assertThat(node.alarms.all()).isEmpty();
    }

    @Test
    void anOranClearKeepsItsSeverity() {
        String fault =
                "<alarm-notif xmlns='urn:o-ran:fm:1.0'><fault-id>%d</fault-id><fault-source>fan</fault-source><fault-severity>%s</fault-severity><is-cleared>%s</is-cleared></alarm-notif>";
        node.send("ru", fault.formatted(4, "CRITICAL", false));
        node.send("ru", fault.formatted(5, "WARNING", false));
        node.send("ru", fault.formatted(4, "CRITICAL", true));
        assertThat(node.changes()).containsExactly("fan critical", "fan warning", "fan cleared");
        assertThat(node.alarms.active()).extracting(Alarm::type).containsExactly("o-ran-fm:5");
    }

    @Test
    void openRoadmAlarmsGoByTheirId() {
        String alarm =
                "<alarm-notification xmlns='http://org/openroadm/alarm'><id>%d</id><resource><device><node-id>n</node-id></device><resource><shelf><shelf-name>s2</shelf-name></shelf></resource></resource>"
                        + "<probableCause><cause>fanFailure</cause></probableCause><severity>%s</severity></alarm-notification>";
        node.send("roadm", alarm.formatted(1, "major"));
        node.send("roadm", alarm.formatted(2, "minor"));
        node.send(
                "roadm",
                "<alarm-notification xmlns='http://org/openroadm/alarm'><id>1</id><severity>clear</severity></alarm-notification>");
        assertThat(node.table()).containsExactly("s2 minor");
        assertThat(node.alarms.active()).extracting(Alarm::type).containsExactly("fanFailure:2");
    }

    private static String entry(String id, String severity) {
        return "<alarm xmlns='" + SYSTEM + "'><id>" + id + "</id><state><id>" + id + "</id><resource>" + id
                + "</resource><severity>t:" + severity + "</severity><type-id>t:EQPT</type-id></state></alarm>";
    }

    private void edit(String operation, String target, String value) {
        node.send(
                "r1",
                "alarms",
                "<push-change-update xmlns='" + Namespaces.YANG_PUSH
                        + "'><id>7</id><datastore-changes><yang-patch><edit><operation>" + operation
                        + "</operation><target>" + target + "</target><value>" + value
                        + "</value></edit></yang-patch></datastore-changes></push-change-update>");
    }

    private void fullUpdate(String feed, String entries, String flag) {
        String data =
                entries.isEmpty() ? "" : "<system xmlns='" + SYSTEM + "'><alarms>" + entries + "</alarms></system>";
        node.send(
                "r1",
                feed,
                "<push-update xmlns='" + Namespaces.YANG_PUSH + "'><id>7</id><datastore-contents>" + data
                        + "</datastore-contents>" + flag + "</push-update>");
    }

    @Test
    void openConfigAlarmsFollowTheEditsOfAPatch() {
        edit("create", "/openconfig-system:system/alarms/alarm=psu%2F1+a", entry("psu/1+a", "MINOR"));
        edit("create", "/s:system/s:alarms/s:alarm[s:id='psu/2']", entry("psu/2", "MAJOR"));
        edit(
                "replace",
                "/openconfig-system:system/alarms/alarm=psu%2F1+a/state/severity",
                "<severity xmlns='" + SYSTEM + "'>t:CRITICAL</severity>");
        edit("delete", "/openconfig-system:system/alarms/alarm=psu%2F2/state/text", "");
        assertThat(node.table()).containsExactly("psu/1+a critical", "psu/2 major");
        edit("delete", "/openconfig-system:system/alarms/alarm=psu%2F1+a", "");
        assertThat(node.table()).containsExactly("psu/2 major");
        edit("remove", "/openconfig-system:system/alarms", "");
        assertThat(node.table()).isEmpty();
    }

    @Test
    void onlyAWholeUpdateOfTheSameSubscriptionClearsOpenConfigAlarms() {
        fullUpdate("alarms", entry("a", "MAJOR") + entry("b", "MINOR"), "");
        fullUpdate("alarms", entry("a", "MAJOR"), "");
        fullUpdate("counters", "", "");
        fullUpdate("alarms", "", "<incomplete-update/>");
        assertThat(node.table()).containsExactly("a major");
        assertThat(node.row("a").count()).isOne();
        fullUpdate("alarms", "", "");
        assertThat(node.changes()).containsExactly("a major", "b minor", "b cleared", "a cleared");
    }

    @Test
    void linkTrapsPairByTheInterfacesIndex() {
        String trap =
                "<trap xmlns='urn:tocsin:snmp'><oid>1.3.6.1.6.3.1.1.5.%s</oid><varbind><oid>1.3.6.1.2.1.2.2.1.%s</oid><value>%s</value></varbind></trap>";
        node.send("sw", trap.formatted(3, "1.12", 12));
        node.send("sw", trap.formatted(3, "2.13", "Gi0/13"));
        node.send("sw", trap.formatted(31, "1.14", 14));
        node.send("sw", trap.formatted(4, "8.12", 1));
        assertThat(node.table()).containsExactly("ifIndex.13 major");
        assertThat(node.row("ifIndex.13").text()).isEqualTo("Interface Gi0/13 is down");
    }

    @Test
    void theSimulatorsFaultsAreAlarmsAndItsOtherEventsAreNot() {
        String event =
                "<%1$s xmlns='urn:tocsin:simulator'><severity>%2$s</severity><resource>a &amp; b</resource><text>t</text></%1$s>";
        node.send("sim", event.formatted("link-state", "major"));
        node.send("sim", event.formatted("login-failure", "warning"));
        node.send("sim", event.formatted("link-state", "cleared"));
        assertThat(node.changes()).containsExactly("a & b major", "a & b cleared");
    }

    @Test
    void aDeviceIsUnreachableFromAFailureUntilItIsSubscribedOrDisabled() {
        for (String state : List.of("waiting", "failed", "subscribed", "failed", "disabled")) {
            node.append(
                    "r1",
                    TocsinEvents.deviceState(
                            node.clock.now, state, Optional.of("refused").filter(any -> state.equals("failed"))));
            node.missEvents("r1");
            assertThat(node.table()).isEqualTo(state.equals("failed") ? List.of("r1 major") : List.of());
        }
        node.send("r1", "<device-state xmlns='urn:tocsin:events'><state>failed</state></device-state>");
        assertThat(node.table()).isEmpty();
    }

    @Test
    void aBuiltInRuleCanBeTurnedOffAndOn() {
        raise("eth0", "major");
        node.settle();
        node.configure("io.tocsin.alarms", "", "builtin.off", "ietf-alarms");
        assertThat(node.table()).isEmpty();
        node.configure("io.tocsin.alarms", "");
        assertThat(node.changes()).containsExactly("eth0 major", "eth0 cleared", "eth0 major");
    }
}
