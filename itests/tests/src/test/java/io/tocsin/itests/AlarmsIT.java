package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.NetconfClient;
import io.tocsin.harness.SharedKaraf;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows an alarm through the faces of a real Karaf. Its logic is tested in the bundle. */
class AlarmsIT {
    private static final String DEVICE = "alarming";
    private static final String FAULT = "<link-state xmlns='urn:tocsin:simulator'><severity>major</severity>"
            + "<resource>%s</resource><text>dark</text></link-state>";

    private final Karaf karaf = SharedKaraf.get();

    @Test
    void anAlarmShowsEverywhereUntilItsDeviceIsRemoved(@TempDir Path folder) throws IOException {
        try (Simulator simulator = new Simulator();
                SimulatedDevice device = simulator.device().start();
                NetconfClient client = karaf.netconf(Karaf.ADMIN)) {
            karaf.addDevice(DEVICE, device.configuration());
            karaf.awaitDevice(DEVICE, "subscribed");
            device.emit(FAULT.formatted("first-port"));
            Wait.that("the alarm is listed").until(() -> active().size() == 1);
            String id = active().get(0).get("id").asText();

            assertThat(karaf.shell("tocsin:alarm-ack " + id)).contains("Acknowledged alarm " + id);
            assertThat(karaf.shell("tocsin:alarms --at now --source " + DEVICE))
                    .containsPattern(id + " +major +alarming +first-port .* admin +dark");
            assertThat(karaf.records("tocsin:status").get(0).at("/alarms/major").asInt())
                    .isPositive();
            assertThat(client.rpc("<get><filter><alarms xmlns='urn:tocsin:alarms'/></filter></get>"))
                    .contains("<acknowledgedBy>admin<");

            Path rule = Files.writeString(folder.resolve("io.tocsin.alarm-draft.cfg"), """
                    sources = alarming
                    namespace.s = urn:tocsin:simulator
                    xpath = /s:link-state[s:text = 'dark']
                    resource = concat('tried ', //s:resource)
                    """);
            assertThat(karaf.shell("tocsin:alarm-try " + rule)).containsPattern("tried first-port +draft");

            assertThat(client.rpc("""
                    <establish-subscription xmlns='urn:ietf:params:xml:ns:yang:ietf-subscribed-notifications'
                        xmlns:yp='urn:ietf:params:xml:ns:yang:ietf-yang-push'>
                      <yp:datastore xmlns:ds='urn:ietf:params:xml:ns:yang:ietf-datastores'>ds:operational</yp:datastore>
                      <yp:datastore-xpath-filter xmlns:a='urn:tocsin:alarms'>/a:alarms/a:alarm[a:source = 'alarming']</yp:datastore-xpath-filter>
                      <yp:on-change/>
                    </establish-subscription>""")).doesNotContain("rpc-error");
            assertThat(client.notification()).contains("first-port");
            device.emit(FAULT.formatted("second-port"));
            assertThat(client.notification()).contains("<operation>create<", "second-port");
            assertThat(karaf.shell("tocsin:alarm-clear " + id)).contains("Cleared alarm " + id);
            assertThat(client.notification()).contains("<operation>delete<", "/tocsin-alarms:alarms/alarm=" + id);
        } finally {
            karaf.shell("tocsin:device-remove " + DEVICE);
        }
        Wait.that("removing the device clears its alarms").until(() -> active().isEmpty());
        assertThat(karaf.shell("tocsin:replay --format xml --source " + DEVICE + " alarms"))
                .contains("<clearedBy>admin<");
    }

    @Test
    void anAlarmIsAcknowledgedAndClearedOverHttp() throws Exception {
        try (HttpEndpoint http = HttpEndpoint.start(karaf, Map.of())) {
            karaf.shell("tocsin:publish --source alarms-http \"" + FAULT.formatted("port") + "\"");
            Wait.that("the alarm is listed")
                    .until(() ->
                            http.get("/api/alarms?source=alarms-http").body().contains("port"));
            String alarm = "/api/alarms/"
                    + karaf.records("tocsin:alarms --source alarms-http")
                            .get(0)
                            .get("id")
                            .asText();

            assertThat(http.post(alarm + "/ack").statusCode()).isEqualTo(204);
            assertThat(http.post(alarm + "/clear").statusCode()).isEqualTo(204);
            assertThat(http.post(alarm + "/clear").statusCode()).isEqualTo(409);
            assertThat(http.post("/api/alarms/unknown/ack").statusCode()).isEqualTo(404);
            assertThat(http.get("/api/alarms?at=never").statusCode()).isEqualTo(400);
            assertThat(http.get("/api/alarms?all&source=alarms-http").body()).contains("\"acknowledgedBy\":\"admin\"");
            assertThat(http.get(alarm + "/events").body())
                    .containsSubsequence("link-state", "alarm-acknowledged", "alarm-cleared");
        }
    }

    private List<JsonNode> active() {
        return karaf.records("tocsin:alarms --source " + DEVICE);
    }
}
