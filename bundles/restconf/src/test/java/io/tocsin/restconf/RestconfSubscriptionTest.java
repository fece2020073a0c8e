package io.tocsin.restconf;

import static io.tocsin.restconf.RestconfTestClient.JSON;
import static io.tocsin.restconf.RestconfTestClient.SN;
import static io.tocsin.restconf.RestconfTestClient.XML;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.restconf.RestconfTestClient.Established;
import io.tocsin.restconf.RestconfTestClient.EventStream;
import io.tocsin.restconf.RestconfTestClient.Response;
import io.tocsin.servercore.schema.RestconfModules;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import javax.xml.namespace.QName;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;

class RestconfSubscriptionTest extends RestconfTestBase {
    private static final String EDGE = "'stream':'device/edge-1'";
    private static final String OPERATIONAL = "'ietf-yang-push:datastore':'ietf-datastores:operational',";
    private static final String STREAMS = OPERATIONAL + "'ietf-yang-push:datastore-xpath-filter':'/" + SN + "streams',";
    private static final String OPERATIONS = "/restconf/operations/" + SN;
    private static final String URI_LEAF = "ietf-restconf-subscribed-notifications:uri";

    private static void assertReason(Response response, int status, String tag, String identity) {
        response.assertError(status, tag, "");
        assertThat(response.error().text("error-type")).isEqualTo("application");
        assertThat(response.error().text("error-app-tag")).isEqualTo(identity);
    }

    private static JsonValue listed(RestconfTestClient user, Established subscription) throws Exception {
        return user.data(SN + "subscriptions/subscription=" + subscription.id()).at(SN + "subscription", 0);
    }

    private long metric(String name) {
        return restconf.metrics().get(0).values().entrySet().stream()
                .filter(metric -> metric.getKey().name().equals(name))
                .mapToLong(metric -> (Long) metric.getValue())
                .findFirst()
                .orElseThrow();
    }

    @Test
    void itIsActiveFromItsGetToItsDeletionAndMissesNothingBeforeTheGet() throws Exception {
        Established subscription = reader.establish(EDGE);
        publish("edge-1", 1);
        assertThat(reader.send("HEAD", subscription.uri(), "").status()).isEqualTo(200);
        assertThat(listed(reader, subscription).text("receivers", "receiver", 0, "state"))
                .isEqualTo("suspended");
        assertThat(metric("unfetched_subscriptions")).isOne();
        try (EventStream events = reader.open(listed(reader, subscription).text(URI_LEAF))) {
            publish("edge-1", 2);
            assertThat(events.nextNames(2)).containsExactly(1, 2);
            assertThat(listed(reader, subscription).text("receivers", "receiver", 0, "state"))
                    .isEqualTo("active");
            reader.get(subscription.uri()).assertError(409, "in-use", "another request");
            assertThat(reader.call("delete", "'id':" + subscription.id()).status())
                    .isEqualTo(204);
            publish("edge-1", 3);
            assertThat(events.next()).isNull();
        }
        assertThat(reader.get(subscription.uri()).status()).isEqualTo(404);
        assertThat(metric("subscriptions")).isZero();
    }

    @Test
    void theEncodingIsTheRequestsUnlessAnotherIsAskedFor() throws Exception {
        Map<String, String> starts = new HashMap<>();
        starts.put(admin.establish(EDGE).uri(), "{");
        starts.put(admin.establish(EDGE + ",'encoding':'encode-xml'").uri(), "<");
        for (String encoding : List.of("", "<encoding>encode-json</encoding>")) {
            String input = "<input xmlns='" + Namespaces.SUBSCRIBED_NOTIFICATIONS + "'><stream>NETCONF</stream>"
                    + encoding + "</input>";
            Element output = admin.send("POST", OPERATIONS + "establish-subscription", input, "Content-Type", XML)
                    .xml();
            assertThat(Xml.name(output)).isEqualTo(new QName(Namespaces.SUBSCRIBED_NOTIFICATIONS, "output"));
            Element uri = Xml.child(output, "uri").orElseThrow();
            assertThat(Xml.namespace(uri)).isEqualTo(RestconfModules.SUBSCRIBED_NOTIFICATIONS);
            starts.put(uri.getTextContent(), encoding.isEmpty() ? "<" : "{");
        }
        publish("edge-1", 1);
        for (Map.Entry<String, String> expected : starts.entrySet()) {
            try (EventStream events = admin.open(expected.getKey())) {
                assertThat(events.next()).startsWith(expected.getValue());
            }
        }
    }

    @Test
    void aModificationIsAnnouncedBetweenTheOldEventsAndTheNew() throws Exception {
        Established subscription = admin.establish(EDGE);
        try (EventStream events = admin.open(subscription.uri())) {
            publish("edge-1", 1);
            assertThat(events.nextName()).isEqualTo(1);
            assertThat(admin.call("modify", "'id':" + subscription.id() + ",'stream-xpath-filter':'/*[* > 2]'")
                            .status())
                    .isEqualTo(204);
            publish("edge-1", 2, 3);
            JsonValue modified = events.nextJson().at(SN + "subscription-modified");
            assertThat(modified.at("id").value()).isEqualTo(new BigDecimal(subscription.id()));
            assertThat(modified.text(URI_LEAF)).isEqualTo(subscription.uri());
            assertThat(modified.text("encoding")).endsWith("encode-json");
            assertThat(modified.text("stream-xpath-filter")).isEqualTo("/*[* > 2]");
            assertThat(events.nextName()).isEqualTo(3);
        }
    }

    @Test
    void modificationsThatNobodyReadsAreBounded() throws Exception {
        Established subscription = admin.establish(EDGE);
        String change = "'id':" + subscription.id() + ",'stream-xpath-filter':'/" + "a".repeat(60_000) + "'";
        for (int i = 0; i < 5; i++) {
            assertThat(admin.call("modify", change).status()).isEqualTo(204);
        }
        assertReason(admin.call("modify", change), 409, "resource-denied", SN + "insufficient-resources");
        try (EventStream events = admin.open(subscription.uri())) {
            assertThat(events.nextNames(5)).containsOnly("subscription-modified");
            assertThat(admin.call("modify", change).status()).isEqualTo(204);
        }
    }

    @Test
    void aBoundedReplayEndsItsStream() throws Exception {
        IntStream.rangeClosed(1, 3).forEach(n -> publishPast(n, ""));
        JsonValue output = admin.call(
                        "establish",
                        EDGE + ",'replay-start-time':'" + PAST + "','stop-time':'" + PAST.plusSeconds(2) + "'")
                .json()
                .at(SN + "output");
        assertThat(output.names()).contains("replay-start-time-revision");
        try (EventStream events = admin.open(output.text(URI_LEAF))) {
            assertThat(events.nextNames(4)).containsExactly(1, 2, "replay-completed", "end");
        }
    }

    @Test
    void itBelongsToItsUserAndOnlyAnAdminKillsIt() throws Exception {
        Established subscription = tenant.establish(EDGE);
        String id = "'id':" + subscription.id();
        for (RestconfTestClient other : List.of(reader, admin)) {
            assertThat(other.get(subscription.uri()).status()).isEqualTo(404);
            assertReason(other.call("modify", id), 404, "invalid-value", SN + "no-such-subscription");
            assertReason(other.call("delete", id), 404, "invalid-value", SN + "no-such-subscription");
            assertReason(other.call("resync", id), 404, "invalid-value", "ietf-yang-push:no-such-subscription-resync");
        }
        assertThat(listed(admin, subscription).names()).doesNotContain(URI_LEAF);
        tenant.call("establish", "'stream':'device/core-1'").assertError(400, "invalid-value", "device/core-1");
        try (EventStream events = tenant.open(subscription.uri())) {
            tenant.call("kill", id).assertError(403, "access-denied", "admin");
            assertThat(admin.call("kill", id).status()).isEqualTo(204);
            assertThat(events.nextJson().text(SN + "subscription-terminated", "reason"))
                    .endsWith("no-such-subscription");
            assertThat(events.next()).isNull();
        }
    }

    @Test
    void aUserWhoHasLostARoleCannotFetchWhatItAllowed() throws Exception {
        roles.put("tenant", Set.of("viewer", "edge"));
        Established subscription = tenant.establish("'stream':'NETCONF'");
        roles.put("tenant", Set.of("edge"));
        tenant.get(subscription.uri()).assertError(403, "access-denied", "lost a role");
    }

    @Test
    void subscriptionsAreBoundedForEachUserAndExpireUnfetched() throws Exception {
        set("subscriptions.max", "1");
        reader.call("establish", "'stream':'absent'").assertError(400, "invalid-value", "absent");
        Established fetched = reader.establish(EDGE);
        assertReason(reader.call("establish", EDGE), 409, "resource-denied", SN + "insufficient-resources");
        try (EventStream events = reader.open(fetched.uri())) {
            set("fetch.timeout", "10ms");
            Established forgotten = admin.establish(EDGE);
            await().until(() -> metric("expired_subscriptions") == 1);
            admin.get(forgotten.uri()).assertError(404, "invalid-value", "fetch.timeout");
            publish("edge-1", 1);
            assertThat(events.nextName()).isEqualTo(1);
        }
        awaitNoSubscriptions();
    }

    @Test
    void aClientThatStopsReadingIsSuspendedAndMissesNothing() throws Exception {
        set("suspend.after", "40ms");
        Established subscription = admin.establish(EDGE);
        try (EventStream events = admin.open(subscription.uri())) {
            String padding = "<text>" + "x".repeat(100_000) + "</text>";
            int count = 0;
            while (count < 2
                    || listed(admin, subscription)
                            .text("receivers", "receiver", 0, "state")
                            .equals("active")) {
                registry.publisher().publish("edge-1", event(count++, padding)).join();
            }
            publish("edge-1", count);
            List<Object> seen = new ArrayList<>();
            while (!seen.contains(count)) {
                seen.add(events.nextName());
            }
            assertThat(seen).containsSubsequence("subscription-suspended", "subscription-resumed");
            assertThat(seen)
                    .filteredOn(Integer.class::isInstance)
                    .isEqualTo(IntStream.rangeClosed(0, count).boxed().toList());
        }
    }

    @Test
    void periodicUpdatesBeginWithTheGetAndFollowTheRules() throws Exception {
        Established subscription = tenant.establish(STREAMS + "'ietf-yang-push:periodic':{'period':100000}");
        registry.catalog().addDevice("edge-2");
        try (EventStream events = tenant.open(subscription.uri())) {
            assertThat(events.nextJson()
                            .at("ietf-yang-push:push-update", "datastore-contents", SN + "streams", "stream")
                            .items())
                    .extracting(stream -> stream.text("name"))
                    .containsExactly(
                            "NETCONF", "device/edge-1", "device/edge-2", "telemetry/edge-1", "telemetry/edge-2");
            assertThat(tenant.call("modify", "'id':" + subscription.id() + ",'ietf-yang-push:periodic':{'period':5}")
                            .status())
                    .isEqualTo(204);
            assertThat(events.nextNames(2)).containsExactly("subscription-modified", "push-update");
        }
    }

    @Test
    void onChangeUpdatesArePatchesAndCanBeResynchronised() throws Exception {
        Established subscription = admin.establish(
                OPERATIONAL
                        + "'ietf-yang-push:datastore-subtree-filter':{'ietf-restconf-monitoring:restconf-state':{}},'ietf-yang-push:on-change':{}");
        try (EventStream events = admin.open(subscription.uri())) {
            assertThat(events.nextName()).isEqualTo("push-update");
            registry.catalog().addDevice("edge-2");
            JsonValue edit = events.nextJson()
                    .at("ietf-yang-push:push-change-update", "datastore-changes", "yang-patch", "edit", 0);
            assertThat(edit.text("operation")).isEqualTo("create");
            assertThat(admin.get("/restconf/data" + edit.text("target")).json()).isEqualTo(edit.at("value"));
            assertThat(admin.call("resync", "'id':" + subscription.id()).status())
                    .isEqualTo(204);
            assertThat(events.nextName()).isEqualTo("push-update");
        }
    }

    @Test
    void errorsHaveTheStatusTheIdentityAndTheHintsOfTheRfc() throws Exception {
        assertReason(admin.call("establish", EDGE + ",'dscp':10"), 400, "invalid-value", SN + "dscp-unavailable");
        Response filter = admin.call("establish", EDGE + ",'stream-xpath-filter':'/a['");
        assertReason(filter, 400, "invalid-value", SN + "filter-unsupported");
        assertThat(filter.error()
                        .text("error-info", SN + "establish-subscription-stream-error-info", "filter-failure-hint"))
                .contains("/a[");
        Response period = admin.call("establish", OPERATIONAL + "'ietf-yang-push:periodic':{'period':1}");
        assertReason(period, 400, "invalid-value", "ietf-yang-push:period-unsupported");
        assertThat(period.error().at("error-info"))
                .isEqualTo(JsonValue.like(
                        "{'ietf-yang-push:establish-subscription-datastore-error-info':{'period-hint':5}}"));
        assertReason(
                admin.call("resync", "'id':" + admin.establish(EDGE).id()),
                501,
                "operation-not-supported",
                "ietf-yang-push:on-change-sync-unsupported");
        assertReason(
                admin.call(
                        "establish",
                        OPERATIONAL + "'ietf-yang-push:datastore-subtree-filter':{},'ietf-yang-push:on-change':{}"),
                500,
                "operation-failed",
                "ietf-yang-push:unchanging-selection");
        assertReason(
                admin.send(
                        "POST",
                        OPERATIONS + "establish-subscription",
                        "<input><stream>NETCONF</stream><encoding>cbor</encoding></input>",
                        "Content-Type",
                        XML,
                        "Accept",
                        JSON),
                400,
                "invalid-value",
                SN + "encoding-unsupported");
        set("push.size", "1KiB");
        assertReason(
                admin.call("establish", OPERATIONAL + "'ietf-yang-push:periodic':{'period':100}"),
                400,
                "too-big",
                "ietf-yang-push:update-too-big");
        assertThat(metric("subscriptions")).isOne();
    }

    @Test
    void aBodyThatCannotBeUsedIsRefusedAndEstablishesNothing() throws Exception {
        String url = OPERATIONS + "establish-subscription";
        for (String body : List.of("{", "[]", "{\"stream\":\"NETCONF\"}", "{\"input\":{},\"input\":{}}")) {
            admin.send("POST", url, body, "Content-Type", JSON).assertError(400, "malformed-message", "body");
        }
        admin.send(
                        "POST",
                        url,
                        "<!DOCTYPE input [<!ENTITY a 'NETCONF'>]><input><stream>&a;</stream></input>",
                        "Content-Type",
                        XML,
                        "Accept",
                        JSON)
                .assertError(400, "malformed-message", "body");
        admin.send("POST", url, "{\"output\":{}}", "Content-Type", JSON).assertError(400, "unknown-element", "output");
        admin.call("establish", EDGE + ",'steam':1").assertError(400, "invalid-value", "steam");
        admin.call("establish", "'stream':'" + "x".repeat(300_000) + "'").assertError(413, "too-big", "256KiB");
        String good = "{\"input\":{\"stream\":\"NETCONF\"}}";
        admin.send("POST", url, good, "Content-Type", "text/csv").assertError(415, "invalid-value", "text/csv");
        admin.send("POST", url, good, "Content-Type", JSON, "Accept", "text/csv")
                .assertError(406, "invalid-value", "text/csv");
        assertThat(registry.unrestricted().subscriptions()).isEmpty();
    }

    @Test
    void theHabitsOfOpenDaylightsClientsAndOfTheRfcsExamplesAreTaken() throws Exception {
        String[] headers = {"Content-Type", "application/json", "Accept", "*/*"};
        String push = "{'input':{'datastore':'ietf-datastores:running','periodic':{'ietf-yang-push:period':'500'}}}";
        assertThat(admin.send("POST", OPERATIONS + "establish-subscription", push.replace('\'', '"'), headers)
                        .status())
                .isEqualTo(200);
        String id = admin.establish(EDGE).id();
        Map<String, String> bodies = new LinkedHashMap<>();
        bodies.put(
                "modify",
                "{'input':{'id':" + id + "," + EDGE
                        + ",'stream-subtree-filter':{'ietf-vrrp:vrrp-protocol-error-event':{}}}}");
        bodies.put("delete", "{'delete-subscription':{'id':'" + id + "'}}");
        for (Map.Entry<String, String> body : bodies.entrySet()) {
            Response response = admin.send(
                    "POST",
                    OPERATIONS + body.getKey() + "-subscription",
                    body.getValue().replace('\'', '"'),
                    headers);
            assertThat(response.status()).as(response.body()).isEqualTo(204);
        }
    }
}
