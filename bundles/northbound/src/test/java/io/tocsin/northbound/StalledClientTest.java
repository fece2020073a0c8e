package io.tocsin.northbound;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Filter;
import io.tocsin.protocol.rpc.Rpc;
import io.tocsin.store.LogSettings;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A client that stops reading. */
class StalledClientTest extends WithRig {
    private static final String EDGE = "<stream>device/edge-1</stream>";

    private long sent() {
        return rig.subscriptions().get(0).progress().sent();
    }

    /** Moves the clock until the server has suspended every subscription. */
    private void awaitSuspension() {
        Rig.until(() -> admin.channel.getLocalWindow().getSize() == 0);
        Client observer = rig.connect("admin");
        Rig.until(() -> {
            rig.advance(Duration.ofMillis(50));
            return !observer.get("<subscriptions/>").texts("state").contains("active");
        });
    }

    @Test
    void itCostsABoundedBufferDelaysNobodyAndMissesNothing() {
        Client stalled = rig.connect("reader");
        stalled.create(EDGE).assertOk();
        admin.create(EDGE).assertOk();
        rig.flood(1, 2_000);

        assertThat(admin.through(2_000)).isEqualTo(Rig.range(1, 2_000));
        // The window of 64 KiB, and two buffers of 128 KiB.
        assertThat(sent()).isLessThan(320);
        assertThat(stalled.through(2_000)).isEqualTo(Rig.range(1, 2_000));
    }

    @Test
    void itsRepliesComeInOrderAndItsRequestsWaitForThem() {
        admin.create(EDGE).assertOk();
        rig.flood(1, 1_000);
        admin.send(Stream.generate(() -> admin.wrap("<get/>")).limit(100).toArray(String[]::new));
        Rig.until(() -> rig.server.sessions().get(0).rpcs() > 1);
        rig.connect("reader").drain();
        assertThat(rig.server.sessions().get(0).rpcs()).isLessThan(50);

        List<Object> replies = new ArrayList<>();
        List<Object> events = new ArrayList<>();
        while (replies.size() < 100 || events.size() < 1_000) {
            Received message = admin.receive();
            if (Rpc.hasMessageId(message.root())) {
                replies.add(Integer.valueOf(Rpc.messageId(message.root())));
            } else {
                events.add(message.label());
            }
        }
        assertThat(replies).isEqualTo(Rig.range(2, 101));
        assertThat(events).isEqualTo(Rig.range(1, 1_000));
    }

    @Test
    void whenRetentionOvertakesItItIsToldAndCarriesOn() throws IOException {
        rig.log.configure(new LogSettings(1 << 20, Duration.ofDays(1), Duration.ofHours(1)));
        admin.create(EDGE + "<filter><event/></filter>").assertOk();
        rig.flood(1, 100);
        admin.next(1);
        rig.flood(101, 4_000);
        rig.log.applyRetention();

        int last = 1;
        int gaps = 0;
        boolean told = false;
        for (Object label : admin.through(4_000)) {
            if (label instanceof Integer n) {
                assertThat(n).isGreaterThan(last);
                assertThat(told || n == last + 1)
                        .as("event %d follows %d unannounced", n, last)
                        .isTrue();
                gaps += n == last + 1 ? 0 : 1;
                last = n;
            }
            told = label.equals("events-missed");
        }
        assertThat(gaps).isPositive();
    }

    @Test
    void itCanBeKilled() {
        rig.set("hello.timeout", "1h");
        admin.create(EDGE).assertOk();
        rig.flood(1, 1_000);
        Rig.until(() -> sent() > 128);
        assertThat(rig.server.kill(Long.parseLong(admin.id()))).isTrue();
        Rig.until(() -> !admin.channel.isOpen() && rig.subscriptions().isEmpty());
    }

    @Test
    void aKeyExchangeAmidNotificationsLosesNone() throws IOException {
        rig.flood(1, 1_000);
        admin.create(EDGE + "<startTime>" + Rig.START + "</startTime>").assertOk();
        for (int last = 200; last <= 1_000; last += 200) {
            admin.connection.reExchangeKeys();
            assertThat(admin.through(last)).isEqualTo(Rig.range(last - 199, last));
        }
    }

    @Test
    void aDynamicSubscriptionIsSuspendedAndResumesWithoutLoss() {
        rig.set("suspend.after", "40ms");
        String id = admin.establish(EDGE);
        rig.flood(1, 1_000);
        awaitSuspension();

        Received message = admin.next();
        int events = 0;
        for (; message.label() instanceof Integer; message = admin.next()) {
            assertThat(message.label()).isEqualTo(++events);
        }
        assertThat(List.of(message.label(), message.text("id"), message.text("reason")))
                .containsExactly("subscription-suspended", id, "unsupportable-volume");
        assertThat(admin.next("subscription-resumed").text("id")).isEqualTo(id);
        assertThat(admin.through(1_000)).isEqualTo(Rig.range(events + 1, 1_000));
    }

    @Test
    void aFilterThatChangesDuringASuspensionIsAnnouncedInPlaceOfResuming() {
        rig.set("suspend.after", "40ms");
        rig.filters.putFile("watch", Filter.subtree("<event/>"), "watch.cfg");
        admin.establish(EDGE + "<stream-filter-name>watch</stream-filter-name>");
        rig.flood(1, 1_000);
        awaitSuspension();
        Filter narrow = Filter.subtree("<event><n>999</n></event>");
        rig.filters.putFile("watch", narrow, "watch.cfg");
        Rig.until(() -> rig.subscriptions().get(0).filter().equals(Optional.of(narrow)));

        admin.through("subscription-suspended");
        assertThat(admin.through(999)).containsExactly("subscription-modified", 999);
    }

    @Test
    void aPeriodicSubscriptionIsSuspendedRatherThanSkipSilently() {
        rig.set("buffer.size", "1KiB");
        rig.set("push.period.min", "10ms");
        Client stalled = rig.connect("admin");
        stalled.establish(Push.OPERATIONAL + Push.periodic(1));
        Rig.until(() -> admin.get("<subscriptions/>").texts("state").contains("suspended"));

        Received message = stalled.next();
        while (message.label().equals("push-update")) {
            message = stalled.next();
        }
        assertThat(message.text("reason")).isEqualTo("unsupportable-volume");
        assertThat(stalled.through("push-update")).containsExactly("subscription-resumed", "push-update");
    }

    @Test
    void changesAddUpUntilItReadsAgain() {
        Network network = new Network();
        rig.server.addProvider(network);
        admin.establish(Network.ALL + Push.ON_CHANGE);
        admin.next("push-update");
        for (int n = 1; n <= 8; n++) {
            network.show("<name>" + "x".repeat(200_000) + n + "</name><site>" + n + "</site>");
        }
        assertThat(Stream.generate(() -> admin.next().text("site")).limit(3)).containsExactly("1", "2", "8");
    }

    @Test
    void subscriptionsOfOneSessionShareTheWire() {
        rig.flood(1, 2_000);
        rig.publish("core-1", Rig.event(0));
        String replay = "<replay-start-time>" + Rig.START + "</replay-start-time>";
        admin.establish(EDGE + replay);
        admin.establish("<stream>device/core-1</stream>" + replay);
        assertThat(admin.through(0)).doesNotContain(2_000);
    }
}
