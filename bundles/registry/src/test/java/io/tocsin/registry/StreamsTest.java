package io.tocsin.registry;

import static io.tocsin.api.Subscription.End.COMPLETE;
import static io.tocsin.api.Subscription.End.STREAM_REMOVED;
import static io.tocsin.registry.Recorder.REPLAYED;
import static io.tocsin.registry.Rig.ALL;
import static io.tocsin.registry.Rig.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Event;
import io.tocsin.api.EventPublisher;
import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.api.RefusedException.Reason;
import io.tocsin.api.Registration;
import io.tocsin.api.StreamDefinition;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.protocol.Namespaces;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import javax.xml.namespace.QName;
import org.junit.jupiter.api.Test;

class StreamsTest extends RigTestBase {
    private static final StreamDefinition EDGE = StreamDefinition.of("edge", "").from(List.of("edge-*"));
    private static final String PUSH = "<push-update xmlns=\"" + Namespaces.YANG_PUSH + "\"><id>1</id></push-update>";

    private List<Object> stored(String stream) {
        List<Object> calls =
                rig.subscribe(SubscriptionRequest.of(stream).replayOnly()).through(COMPLETE);
        return calls.subList(0, calls.indexOf(REPLAYED));
    }

    @Test
    void whatIsChainedToAPublicationMayWaitForAnother() {
        EventPublisher publisher = rig.registry.publisher();
        List<CompletableFuture<Position>> chained = IntStream.range(0, 20)
                .mapToObj(n -> publisher
                        .publish("a", "<first/>")
                        .thenApply(stored -> publisher.publish("a", "<second/>").join()))
                .toList();
        assertThat(chained).allSatisfy(each -> assertThat(each).succeedsWithin(Duration.ofMinutes(1)));
    }

    @Test
    void aStreamDefinedTodayReplaysYesterday() {
        rig.publish("edge-1", 1, 4);
        rig.publish("core", 5, 8);
        rig.streams.register(EDGE.filter(Rig.multiplesOf(2)));

        assertThat(stored("edge")).containsExactly(2, 4);
    }

    @Test
    void pushUpdatesAreInTelemetryAlone() {
        rig.registry.catalog().addDevice("r*");
        rig.publish("r*", PUSH);
        rig.publish("r*", 1, 1);
        rig.publish("r2", 2, 2);

        assertThat(stored("telemetry/r*")).containsExactly("push-update");
        assertThat(stored("device/r*")).containsExactly(1);
        assertThat(stored("NETCONF")).containsExactly(1, 2);
    }

    @Test
    void subscribersFollowARedefinitionAndHearOfARemoval() {
        StreamCatalog.StreamRegistration stream = rig.registry.catalog().add(EDGE);
        Recorder recorder = rig.subscribe(SubscriptionRequest.of("edge"));
        rig.publish("edge-1", 1, 1);
        recorder.through(1);
        stream.redefine(EDGE.from(List.of("core")));
        rig.publish("edge-1", 2, 2);
        rig.publish("core", 3, 3);
        recorder.through(3);
        stream.close();

        assertThat(recorder.through(STREAM_REMOVED)).containsExactly(1, 3, STREAM_REMOVED);
    }

    @Test
    void aServiceWaitsForItsStreamEachTimeItIsAway() {
        Recorder recorder = new Recorder();
        List<Optional<RefusedException>> outcomes = new CopyOnWriteArrayList<>();
        try (var standing =
                new StandingSubscription(rig.registry, SubscriptionRequest.of("edge"), "t", recorder, outcomes::add)) {
            assertThat(outcomes.get(0).orElseThrow().reason()).isEqualTo(Reason.NO_SUCH_STREAM);
            Registration stream = rig.streams.register(EDGE);
            rig.publish("edge-1", 1, 1);
            recorder.through(1);
            stream.close();
            Recorder.until(() -> outcomes.size() >= 3);
            rig.streams.register(EDGE);
            rig.publish("edge-1", 2, 2);

            assertThat(recorder.through(2)).containsExactly(1, STREAM_REMOVED, 2);
        }
    }

    @Test
    void whatABundleLeavesOpenEndsWithIt() {
        rig.streams.register(EDGE);
        rig.subscribe(ALL);
        rig.streams.close();

        assertThat(rig.registry.unrestricted().subscriptions()).isEmpty();
        assertThat(rig.streams.streams()).extracting(StreamDefinition::name).containsExactly("NETCONF");
        assertRefused(() -> rig.subscribe(ALL), Reason.UNAVAILABLE, "released");
    }

    @Test
    void wrongStreamsAreRefused() {
        assertRefused(() -> rig.streams.register(StreamDefinition.of("NETCONF", "")), Reason.NAME_TAKEN, "NETCONF");
        assertRefused(() -> rig.streams.register(StreamDefinition.of("device/x", "")), Reason.INVALID_NAME, "device/");
        assertRefused(() -> rig.streams.register(StreamDefinition.of(" ", "")), Reason.INVALID_NAME, "empty");
        assertRefused(() -> rig.streams.register(EDGE.filter(Rig.xpath("/a["))), Reason.INVALID_FILTER, "/a[");
        assertThat(rig.streams.streams()).hasSize(1);
    }

    @Test
    void aNotificationIsStoredAsItCameAndBareContentKeepsItsNamespace() {
        Recorder recorder = rig.subscribe(ALL);
        String whole = Rig.notification(Instant.EPOCH, Rig.content(1));
        rig.publish("app", "<?xml version='1.0' encoding='ISO-8859-1'?>\n" + whole);
        rig.publish("app", "<alarm><site>Köln &amp; 東京</site></alarm>");
        recorder.through("alarm");

        Event bare = recorder.events.get(1);
        assertThat(recorder.events.get(0).xml()).isEqualTo(whole);
        assertThat(bare.type()).isEqualTo(new QName("alarm"));
        assertThat(bare.eventTime()).isEqualTo(Rig.START);
        assertThat(bare.value("site")).contains("Köln & 東京");
    }

    @Test
    void wrongEventsAreRefusedWithTheirCause() {
        rig.registry.limit(new RegistryLimits(1024, 5, 10));
        Map.of(
                        "<a><b></a>",
                        "well-formed",
                        "<!DOCTYPE a [<!ENTITY b 'c'>]><a/>",
                        "DTD",
                        "<a>\u001b[2J</a>",
                        "character",
                        "<a>" + "x".repeat(1024) + "</a>",
                        "message.size",
                        "<a>".repeat(6) + "</a>".repeat(6),
                        "5",
                        "<replayComplete xmlns='" + Namespaces.NETMOD_NOTIFICATION + "'/>",
                        "steers",
                        PUSH,
                        "no device")
                .forEach((xml, cause) -> assertRefused(() -> rig.publish("app", xml), Reason.INVALID_EVENT, cause));
        assertRefused(() -> rig.publish("a\u001b", "<a/>"), Reason.INVALID_NAME, "invisible");

        assertThat(stored("NETCONF")).isEmpty();
    }
}
