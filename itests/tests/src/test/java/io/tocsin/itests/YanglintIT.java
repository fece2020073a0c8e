package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.NetconfClient;
import io.tocsin.harness.SharedKaraf;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Element;

/** libyang checks what the server sends against the modules and features of the server's own YANG library. */
@Tag("interop")
class YanglintIT {
    private static final String SN = Namespaces.SUBSCRIBED_NOTIFICATIONS;
    private static final String PREFIXES =
            " xmlns='" + SN + "' xmlns:yp='" + Namespaces.YANG_PUSH + "' xmlns:ds='" + Namespaces.DATASTORES + "'";
    private static final String OPERATIONAL = "<yp:datastore>ds:operational</yp:datastore>";
    private static final String STREAMS = "<yp:datastore-subtree-filter><streams/></yp:datastore-subtree-filter>";

    @TempDir
    static Path folder;

    private static Karaf karaf;
    private static Simulator simulator;
    private static SimulatedDevice device;

    private NetconfClient client;

    @BeforeAll
    static void fetchModules() throws Exception {
        karaf = SharedKaraf.get();
        simulator = new Simulator();
        device = simulator.device().start();
        karaf.addDevice("linted", device.configuration());
        try (NetconfClient admin = karaf.netconf(Karaf.ADMIN)) {
            Element library = data(admin.rpc("<get><filter><yang-library/><modules-state/></filter></get>"));
            Files.writeString(folder.resolve("library.xml"), Xml.innerXml(library));
            for (Element module :
                    Xml.children(Xml.child(library, "modules-state").orElseThrow(), "module")) {
                saveText(admin, module);
                for (Element submodule : Xml.children(module, "submodule")) {
                    saveText(admin, submodule);
                }
            }
        }
    }

    private static void saveText(NetconfClient admin, Element listed) throws Exception {
        String name = Xml.text(listed, "name").orElseThrow();
        String revision = Xml.text(listed, "revision").orElse("");
        String reply = admin.rpc("<get-schema xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring'><identifier>"
                + name + "</identifier><version>" + revision + "</version></get-schema>");
        // Devices can bring further revisions of any module but our own.
        String file = revision.isEmpty() || name.startsWith("tocsin-") ? name : name + "@" + revision;
        Files.writeString(folder.resolve(file + ".yang"), data(reply).getTextContent());
    }

    @AfterAll
    static void restore() {
        karaf.unconfigure("io.tocsin.device-linted");
        simulator.close();
    }

    @BeforeEach
    void connect() {
        client = karaf.netconf(Karaf.ADMIN);
    }

    @AfterEach
    void disconnect() {
        client.close();
    }

    private static Element data(String reply) throws XmlException {
        return Xml.child(Xml.parse(reply), "data").orElseThrow(() -> new AssertionError(reply));
    }

    private static String yanglint(String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of("yanglint"));
        command.addAll(List.of(arguments));
        return Programs.succeed(new ProcessBuilder(command).directory(folder.toFile()));
    }

    private static void assertValid(String type, String xml, String... options) throws Exception {
        Files.writeString(folder.resolve("instance.xml"), xml);
        List<String> arguments = new ArrayList<>(List.of(options));
        arguments.addAll(List.of("-Y", "library.xml", "-Q", "-t", type, "instance.xml"));
        assertThat(yanglint(arguments.toArray(String[]::new))).as(xml).isEmpty();
    }

    /** Checks the reply, and gives the subscription's id. */
    private String establish(String parameters) throws Exception {
        String operation = "<establish-subscription" + PREFIXES + ">" + parameters + "</establish-subscription>";
        String reply = client.rpc(operation);
        Files.writeString(
                folder.resolve("request.xml"),
                "<rpc xmlns='" + Namespaces.BASE + "' message-id='1'>" + operation + "</rpc>");
        assertValid("nc-reply", reply, "-R", "request.xml", "-O", state());
        return Xml.text(Xml.parse(reply), "id").orElseThrow(() -> new AssertionError(reply));
    }

    /** The file of the data that references lead to. */
    private String state() throws Exception {
        Files.writeString(folder.resolve("state.xml"), Xml.innerXml(data(client.rpc("<get/>"))));
        return "state.xml";
    }

    /** Checks each notification up to the first of this kind, and gives that. */
    private String through(String kind) throws Exception {
        String notification;
        do {
            notification = client.notification();
            assertValid("nc-notif", notification, "-O", state());
        } while (!notification.contains("<" + kind));
        return notification;
    }

    private void editFilters(String operation, String event) {
        String entries =
                "<stream-filter nc:operation='%s'><name>linted</name><stream-subtree-filter><%s xmlns='urn:tocsin:events'/></stream-subtree-filter></stream-filter>"
                        + "<yp:selection-filter nc:operation='%1$s'><yp:filter-id>linted</yp:filter-id>"
                        + "<yp:datastore-xpath-filter>/ietf-subscribed-notifications:filters[%3$s]</yp:datastore-xpath-filter></yp:selection-filter>";
        assertThat(client.rpc("<edit-config><target><running/></target><config><filters xmlns:nc='" + Namespaces.BASE
                        + "'" + PREFIXES + ">" + entries.formatted(operation, event, event.length())
                        + "</filters></config></edit-config>"))
                .contains("<ok/>");
    }

    @Test
    void ourModulesAreValidWithoutAWarning() throws Exception {
        assertThat(yanglint("tocsin-events.yang", "tocsin-state.yang", "tocsin-alarms.yang"))
                .isEmpty();
    }

    @Test
    void theCheckRefusesWhatTheModulesDoNotAllow() {
        assertThatThrownBy(() -> assertValid(
                        "get",
                        "<devices xmlns='urn:tocsin:state'><device><name>a</name><state>on</state></device></devices>"))
                .hasMessageContaining("Invalid enumeration value");
    }

    @Test
    void theWholeStateIsValid() throws Exception {
        editFilters("merge", "device-state");
        assertThat(client.rpc("<lock><target><running/></target></lock>")).contains("<ok/>");
        establish(
                "<stream-filter-name>linted</stream-filter-name><stream>NETCONF</stream><stop-time>2999-01-01T00:00:00Z</stop-time>");
        establish(
                OPERATIONAL + STREAMS
                        + "<yp:periodic><yp:period>360000</yp:period><yp:anchor-time>2020-01-01T00:00:00Z</yp:anchor-time></yp:periodic>");
        establish(
                OPERATIONAL
                        + "<yp:selection-filter-ref>linted</yp:selection-filter-ref><yp:on-change><yp:excluded-change>move</yp:excluded-change></yp:on-change>");

        String state = Xml.innerXml(data(client.rpc("<get/>")));
        assertThat(state).contains("<name>linted</name>", "<global-lock>", "<periodic", "<on-change");
        assertValid("data", state);
        assertValid(
                "getconfig", Xml.innerXml(data(client.rpc("<get-config><source><running/></source></get-config>"))));
        editFilters("remove", "device-state");
    }

    @Test
    void ourEventsAndTheMarkersOfRfc5277AreValid() throws Exception {
        device.emitRaw("<notification><unclosed>".getBytes(StandardCharsets.UTF_8));
        karaf.awaitOutput("tocsin:replay device/linted", "message-rejected");
        device.reboot();
        karaf.awaitOutput("tocsin:replay device/linted", "events-missed");

        client.subscribe("<stream>device/linted</stream><startTime>2000-01-01T00:00:00Z</startTime><stopTime>"
                + Instant.now() + "</stopTime>");
        for (String kind : List.of(
                "device-state", "message-rejected", "events-missed", "replayComplete", "notificationComplete")) {
            through(kind);
        }
    }

    @Test
    void theEventsOfRfc6470AreValid() throws Exception {
        client.subscribe("<filter><netconf-session-start/><netconf-session-end/><netconf-config-change/></filter>");
        try (NetconfClient victim = karaf.netconf("reader")) {
            through("netconf-session-start");
            client.rpc("<kill-session>" + victim.hello().replaceAll("(?s).*(<session-id>.*</session-id>).*", "$1")
                    + "</kill-session>");
            through("killed-by");
        }
        editFilters("merge", "events-missed");
        through("netconf-config-change");
        editFilters("remove", "events-missed");
    }

    @Test
    void stateNotificationsAreValid() throws Exception {
        editFilters("merge", "absent");
        establish(
                "<stream-filter-name>linted</stream-filter-name><stream>NETCONF</stream><replay-start-time>2000-01-01T00:00:00Z</replay-start-time>");
        through("replay-completed");
        establish(
                OPERATIONAL
                        + "<yp:selection-filter-ref>linted</yp:selection-filter-ref><yp:periodic><yp:period>360000</yp:period></yp:periodic>");
        editFilters("merge", "missing");
        through("subscription-modified");
        through("subscription-modified");
        editFilters("remove", "missing");
        through("subscription-terminated");
    }

    @Test
    void pushUpdatesAndTheirContentsAreValid() throws Exception {
        establish(OPERATIONAL + STREAMS + "<yp:on-change/>");
        Element update =
                Xml.child(Xml.parse(through("push-update")), "push-update").orElseThrow();
        assertValid("get", Xml.innerXml(Xml.child(update, "datastore-contents").orElseThrow()));

        karaf.configure("io.tocsin.stream-linted", Map.of("sources", "linted"));
        through("operation>create");
        karaf.unconfigure("io.tocsin.stream-linted");
        through("operation>delete");
    }
}
