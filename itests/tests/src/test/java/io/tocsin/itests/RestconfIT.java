package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.NetconfClient;
import io.tocsin.harness.Ports;
import io.tocsin.harness.SharedKaraf;
import io.tocsin.harness.Wait;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** RESTCONF in Karaf, beside the NETCONF server. */
class RestconfIT {
    private static final String SN = "ietf-subscribed-notifications:";
    private static final String URI_LEAF = "ietf-restconf-subscribed-notifications:uri";
    private static final String SUBSCRIPTIONS = "/restconf/data/" + SN + "subscriptions";
    private static final ObjectMapper JSON = new ObjectMapper();

    private static Karaf karaf;
    private static HttpEndpoint http;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() {
        karaf = SharedKaraf.get();
        http = HttpEndpoint.start(karaf, Map.of());
    }

    @AfterAll
    static void stop() {
        http.close();
    }

    @Test
    void bothServersShareTheirSubscriptionsAndEitherStopsAlone() throws Exception {
        try (NetconfClient netconf = karaf.netconf(Karaf.ADMIN)) {
            String reply = netconf.rpc(
                    "<establish-subscription xmlns='" + Namespaces.SUBSCRIBED_NOTIFICATIONS
                            + "'><stream>NETCONF</stream><stream-xpath-filter>/*[*='restconf-it']</stream-xpath-filter></establish-subscription>");
            String id = Xml.text(Xml.parse(reply), "id").orElseThrow();
            assertThat(http.get(SUBSCRIPTIONS + "/subscription=" + id).body())
                    .contains("netconf session", "restconf-it");
            karaf.shell("bundle:stop io.tocsin.restconf");
            try {
                http.publish("restconf-it", "restconf-it");
                assertThat(netconf.notification()).contains("restconf-it");
                assertThat(karaf.threads()).noneMatch(name -> name.startsWith("tocsin-restconf"));
            } finally {
                karaf.shell("bundle:start io.tocsin.restconf");
            }
        }
        karaf.shell("bundle:stop io.tocsin.northbound");
        try {
            assertThat(http.get("/restconf/data").body())
                    .contains(SN + "streams")
                    .doesNotContain("netconf-state");
            assertThat(http.get("/restconf/streams/NETCONF/json?start-time=2020-01-01T00:00:00Z&stop-time="
                                    + Instant.now() + "&filter=/*%5B*='restconf-it'%5D")
                            .body())
                    .contains("\"note\":\"restconf-it\"", "notificationComplete");
        } finally {
            karaf.shell("bundle:start io.tocsin.northbound");
            Wait.that("NETCONF is back").until(() -> Ports.listening(karaf.netconfPort()));
        }
        assertThat(http.get("/restconf/data").body()).contains("netconf-state");
    }

    @Test
    @Tag("interop")
    void curlSubscribesAndLibyangAcceptsTheJson() throws Exception {
        JsonNode library = JSON.readTree(curl(http.url(
                        "/restconf/data?fields=ietf-yang-library:yang-library;ietf-yang-library:modules-state")))
                .get("ietf-restconf:data");
        Files.writeString(folder.resolve("library.json"), library.toString());
        for (JsonNode module : library.get("ietf-yang-library:modules-state").get("module")) {
            Files.writeString(
                    folder.resolve(module.get("name").asText() + ".yang"),
                    curl(module.get("schema").asText()));
        }
        JsonNode output = JSON.readTree(
                        operation(
                                "establish",
                                "'ietf-yang-push:datastore':'ietf-datastores:operational',"
                                        + "'ietf-yang-push:datastore-xpath-filter':'/tocsin-state:devices','ietf-yang-push:periodic':{'period':10}"))
                .get(SN + "output");
        assertValid("data", JSON.readTree(curl(http.url("/restconf/data"))).get("ietf-restconf:data"), "state.json");

        operation(
                "modify",
                "'id':" + output.get("id") + ",'stop-time':'" + Instant.now().plusSeconds(3) + "'");
        List<String> messages = curl(output.get(URI_LEAF).asText())
                .lines()
                .filter(line -> line.startsWith("data:"))
                .limit(2)
                .toList();
        assertThat(messages)
                .satisfiesExactly(
                        first -> assertThat(first).contains(SN + "subscription-modified"),
                        second -> assertThat(second).contains("ietf-yang-push:push-update"));
        for (String message : messages) {
            JsonNode notification =
                    JSON.readTree(message.substring("data:".length())).get("ietf-restconf:notification");
            assertValid(
                    "notif", ((ObjectNode) notification).without("eventTime"), "notification.json", "-O", "state.json");
        }
    }

    private static String operation(String verb, String members) throws Exception {
        return curl(
                "-H",
                "Content-Type: application/yang-data+json",
                "-d",
                ("{'" + SN + "input':{" + members + "}}").replace('\'', '"'),
                http.url("/restconf/operations/" + SN + verb + "-subscription"));
    }

    private static String curl(String... arguments) throws Exception {
        List<String> command =
                new ArrayList<>(List.of("curl", "-sS", "--fail-with-body", "--noproxy", "*", "-u", HttpEndpoint.LOGIN));
        command.addAll(List.of(arguments));
        return Programs.succeed(new ProcessBuilder(command));
    }

    private void assertValid(String type, JsonNode instance, String file, String... options) throws Exception {
        Files.writeString(folder.resolve(file), instance.toString());
        List<String> command = new ArrayList<>(List.of("yanglint", "-Y", "library.json", "-Q", "-t", type));
        command.addAll(List.of(options));
        command.add(file);
        assertThat(Programs.succeed(new ProcessBuilder(command).directory(folder.toFile())))
                .as("%s", instance)
                .isEmpty();
    }
}
