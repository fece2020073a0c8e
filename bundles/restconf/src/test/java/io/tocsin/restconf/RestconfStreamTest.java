package io.tocsin.restconf;

import static io.tocsin.restconf.RestconfTestClient.JSON;
import static io.tocsin.restconf.RestconfTestClient.XML;
import static io.tocsin.restconf.RestconfTestClient.escape;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.restconf.RestconfTestClient.EventStream;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RestconfStreamTest extends RestconfTestBase {
    private static final String UPDATE = "<push-update xmlns='" + Namespaces.YANG_PUSH + "'><id>1</id></push-update>";
    private static final String EDGE = "/restconf/streams/device%2Fedge-1/";

    @Test
    void everyAdvertisedLocationDeliversItsEventsInItsEncoding() throws Exception {
        List<JsonValue> streams = admin.data("ietf-restconf-monitoring:restconf-state/streams/stream")
                .at("ietf-restconf-monitoring:stream")
                .items();
        assertThat(streams).hasSize(5);
        for (JsonValue stream : streams) {
            for (JsonValue access : stream.at("access").items()) {
                String source = stream.text("name").endsWith("core-1") ? "core-1" : "edge-1";
                try (EventStream events = admin.open(access.text("location"))) {
                    registry.publisher()
                            .publish(source, stream.text("name").startsWith("telemetry/") ? UPDATE : event(1, ""))
                            .join();
                    if (access.text("encoding").equals("xml")) {
                        assertThat(Xml.parse(events.next()).getAttributeNS(Namespaces.TOCSIN, "source"))
                                .isEqualTo(source);
                    } else {
                        assertThat(events.nextJson().text("@", "tocsin-events:source"))
                                .isEqualTo(source);
                    }
                }
            }
        }
        awaitNoSubscriptions();
    }

    @Test
    void aBoundedReplayIsFilteredAndEndsWithBothMarkers() throws Exception {
        IntStream.rangeClosed(1, 5).forEach(n -> publishPast(n, ""));
        String query = "?start-time=2020-01-01T02:00:02+02:00&stop-time=2020-01-01T00:00:04Z&filter="
                + escape("/*[*[local-name()='n'] != 3]");
        for (String encoding : List.of("xml", "json")) {
            try (EventStream events = tenant.open(EDGE + encoding + query)) {
                assertThat(events.nextNames(5)).containsExactly(2, 4, "replayComplete", "notificationComplete", "end");
            }
        }
    }

    @Test
    void aJsonNotificationHasItsTimeAndContentAndTextStaysText() throws Exception {
        set("source.attribute", "false");
        publishPast(1, "<note>a\n\ndata: b&#13;\"</note>");
        try (EventStream events = admin.open(EDGE + "json?start-time=" + PAST)) {
            JsonValue notification = events.nextJson();
            assertThat(notification.names()).hasSize(2);
            assertThat(Instant.parse(notification.text("eventTime"))).isEqualTo(PAST.plusSeconds(1));
            assertThat(notification.text(notification.names().get(1), "note")).isEqualTo("a\n\ndata: b\r\"");
            assertThat(events.nextJson().at("nc-notifications:replayComplete").names())
                    .isEmpty();
        }
        try (EventStream events = admin.open(EDGE + "xml?start-time=" + PAST)) {
            assertThat(Xml.parse(events.next()).getTextContent()).endsWith("a\n\ndata: b\r\"");
        }
    }

    @Test
    void theNamesOfModulesArePrefixesInAFilter() throws Exception {
        try (EventStream events = admin.open(EDGE + "json?filter=/ietf-alarms:alarm-notification")) {
            publish("edge-1", 1);
            registry.publisher()
                    .publish("edge-1", "<alarm-notification xmlns='urn:ietf:params:xml:ns:yang:ietf-alarms'/>")
                    .join();
            assertThat(events.nextName()).isEqualTo("alarm-notification");
        }
    }

    @Test
    void eachMistakeIsRefusedBeforeTheStreamBegins() throws Exception {
        Map<String, String> wrong = Map.of(
                "stop-time=" + PAST,
                "needs a start-time",
                "start-time=" + PAST + "&stop-time=" + PAST,
                "not later",
                "start-time=2999-01-01T00:00:00Z",
                "the server's time",
                "start-time=yesterday",
                "yesterday",
                "filter=" + escape("/a["),
                "/a[",
                "depth=1",
                "depth");
        for (Map.Entry<String, String> mistake : wrong.entrySet()) {
            admin.get(EDGE + "json?" + mistake.getKey()).assertError(400, "invalid-value", mistake.getValue());
        }
        admin.get(EDGE + "json", "Accept", JSON).assertError(406, "invalid-value", "text/event-stream");
        admin.get(EDGE + "cbor").assertError(404, "invalid-value", "cbor");
        assertThat(admin.get("/restconf/streams/absent/xml").header("Content-Type"))
                .startsWith(XML);
        assertThat(admin.send("HEAD", EDGE + "json", "").status()).isEqualTo(200);
        awaitNoSubscriptions();
    }

    @Test
    void aUserGetsOnlyWhatTheRulesAllowForAsLongAsTheyDo() throws Exception {
        tenant.get("/restconf/streams/device%2Fcore-1/json").assertError(404, "invalid-value", "device/core-1");
        try (EventStream all = tenant.open("/restconf/streams/NETCONF/xml");
                EventStream one = tenant.open("/restconf/streams/device/edge-1/xml")) {
            publish("core-1", 1);
            publish("edge-1", 2);
            assertThat(List.of(all.nextName(), one.nextName())).containsExactly(2, 2);
            allow("edge", "core-1");
            publish("edge-1", 3);
            publish("core-1", 4);
            assertThat(all.nextName()).isEqualTo(4);
            assertThat(one.nextNames(2)).containsExactly("notificationComplete", "end");
        }
    }

    @Test
    void aStreamThatTheServerCannotFinishDoesNotLookComplete() throws Exception {
        try (EventStream events = admin.open(EDGE + "xml")) {
            restconf.unsetCore(core);
            assertThatThrownBy(events::next).isInstanceOf(IOException.class);
        }
        assertThat(registry.unrestricted().subscriptions()).isEmpty();
    }
}
