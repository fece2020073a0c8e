package io.tocsin.registry;

import static io.tocsin.api.Subscription.End.ACCESS_WITHDRAWN;
import static io.tocsin.registry.Recorder.REPLAYED;
import static io.tocsin.registry.Rig.ALL;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.RefusedException;
import io.tocsin.api.StreamDefinition;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.StreamStatus;
import io.tocsin.internal.access.SubscriptionProgress;
import io.tocsin.internal.access.SubscriptionStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AccessTest extends RigTestBase {
    private AccessRules rules;
    private AccessView tenant;

    @BeforeEach
    void addRules() {
        rig.registry.catalog().addDevice("edge-1");
        rig.registry.catalog().addDevice("core");
        rules = rig.registry.rules();
        rules.put("edge", List.of("edge-*"), Optional.empty());
        tenant = rig.registry.of("tenant", Set.of("edge", "audit"));
    }

    private Recorder subscribe(SubscriptionRequest request) {
        Recorder recorder = new Recorder();
        tenant.subscribe(request, "test", recorder).resume();
        return recorder;
    }

    @Test
    void aUserSeesWhatAnyRoleAllowsInReplayAndLive() {
        rules.put("audit", List.of("*"), Optional.of(Rig.multiplesOf(3)));
        rig.publish("core", 1, 3);
        rig.publish("edge-1", 4, 4);
        Recorder recorder = subscribe(ALL.since(Instant.MIN));
        rig.publish("core", 5, 7);
        rig.publish("edge-1", 8, 8);

        assertThat(recorder.through(8)).containsExactly(3, 4, REPLAYED, 6, 8);
    }

    @Test
    void aHiddenStreamIsRefusedLikeAnAbsentOne() {
        Rig.assertRefused(
                () -> subscribe(SubscriptionRequest.of("device/core")),
                RefusedException.Reason.NO_SUCH_STREAM,
                "there is no stream \"device/core\"");
    }

    @Test
    void listingsNameNoHiddenDevice() {
        rig.streams.register(StreamDefinition.of("mixed", "")
                .from(List.of("core", "edge-1"))
                .filter(Rig.xpath("/ex:event[ex:n != 'core']")));
        rig.streams.register(StreamDefinition.of("cores", "").from(List.of("core*")));
        rig.publish("core", 1, 1);
        rig.settle();

        List<StreamStatus> streams = tenant.streams();
        assertThat(streams)
                .extracting(stream ->
                        stream.definition().name() + " " + stream.definition().sources())
                .containsExactly(
                        "NETCONF [edge-*]", "device/edge-1 [edge-1]", "mixed [edge-1]", "telemetry/edge-1 [edge-1]");
        assertThat(streams)
                .allMatch(stream ->
                        stream.events() == 0 && stream.definition().filter().isEmpty());
    }

    @Test
    void aNarrowedRuleAlsoHoldsBackEventsThatWait() {
        Recorder recorder = new Recorder();
        Subscription subscription = tenant.subscribe(ALL, "test", recorder);
        rig.publish("edge-1", 1, 1);
        rig.publish("edge-2", 2, 2);
        rig.settle();
        rules.put("edge", List.of("edge-2", "core"), Optional.empty());
        rig.publish("core", 3, 3);
        subscription.resume();

        assertThat(recorder.through(3)).containsExactly(2, 3);
    }

    @Test
    void withdrawnAccessEndsTheSubscription() {
        Recorder device = subscribe(SubscriptionRequest.of("device/edge-1"));
        Recorder all = subscribe(ALL);

        rules.put("edge", List.of("core"), Optional.empty());
        assertThat(device.through(ACCESS_WITHDRAWN)).hasSize(1);
        assertThat(tenant.subscriptions()).hasSize(1);

        rules.remove("edge");
        assertThat(all.through(ACCESS_WITHDRAWN)).hasSize(1);
        assertThat(tenant.isAdmitted()).isFalse();
        assertThat(tenant.streams()).isEmpty();
    }

    @Test
    void aRuleThatCannotDecideAllowsNothing() {
        rules.put("edge", List.of("*"), Optional.of(Rig.xpath("//*[count(//*[count(//*) > 0]) > 0]")));
        Recorder recorder = subscribe(ALL);
        rig.publish("core", Rig.content(1).replace("</n>", "</n>" + "<pad/>".repeat(2000)));
        rig.publish("core", 2, 2);

        assertThat(recorder.through(2)).containsExactly(2);
    }

    @Test
    void onlyAnAdminSeesAndKillsTheSubscriptionsOfOthers() {
        AccessView admin = rig.registry.of("root", Set.of("admin"));
        AtomicBoolean killed = new AtomicBoolean();
        SubscriptionProgress idle = new SubscriptionProgress(SubscriptionProgress.State.LIVE, 0, 0, 0, Duration.ZERO);
        long push = admin.enrol("datastore operational", "test", () -> idle, () -> killed.set(true))
                .id();
        subscribe(ALL);

        assertThat(tenant.subscriptions()).extracting(SubscriptionStatus::user).containsExactly("tenant");
        assertThat(admin.subscriptions()).extracting(SubscriptionStatus::user).containsExactly("root", "tenant");
        assertThat(tenant.kill(push)).isFalse();
        assertThat(killed).isFalse();
        assertThat(admin.kill(push)).isTrue();
        assertThat(killed).isTrue();
        assertThat(admin.kill(push)).isFalse();
    }
}
