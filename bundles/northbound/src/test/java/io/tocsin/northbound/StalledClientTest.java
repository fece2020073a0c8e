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

/** Tests what happens when a client stops reading. */
class StalledClientTest extends ServerTestBase {
    private static final String EDGE = "<stream>device/edge-1</stream>";

    private long sent() {
        return fixture.subscriptions().get(0).progress().sent();
    }

    /** Moves the clock until the server has suspended every subscription. */
    private void awaitSuspension() {
        ServerFixture.until(() -> admin.channel.getLocalWindow().getSize() == 0);
        NetconfTestClient observer = fixture.connect("admin");
        ServerFixture.until(() -> {
            fixture.advance(Duration.ofMillis(50));
            return !observer.get("<subscriptions/>").texts("state").contains("active");
        });
    }

    @Test
    void itCostsABoundedBufferDelaysNobodyAndMissesNothing() {
        NetconfTestClient stalled = fixture.connect("reader");
        stalled.create(EDGE).assertOk();
        admin.create(EDGE).assertOk();
        fixture.publishPadded(1, 2_000);

        assertThat(admin.labelsThrough(2_000)).isEqualTo(ServerFixture.range(1, 2_000));
        // The window of 64 KiB, and two buffers of 128 KiB.
        assertThat(sent()).isLessThan(320);
        assertThat(stalled.labelsThrough(2_000)).isEqualTo(ServerFixture.range(1, 2_000));
    }

    @Test
    void itsRepliesComeInOrderAndItsRequestsWaitForThem() {
        admin.create(EDGE).assertOk();
        fixture.publishPadded(1, 1_000);
        admin.send(Stream.generate(() -> admin.wrap("<get/>")).limit(100).toArray(String[]::new));
        ServerFixture.until(() -> fixture.server.sessions().get(0).rpcs() > 1);
        fixture.connect("reader").drain();
        assertThat(fixture.server.sessions().get(0).rpcs()).isLessThan(50);

        List<Object> replies = new ArrayList<>();
        List<Object> events = new ArrayList<>();
        while (replies.size() < 100 || events.size() < 1_000) {
            ReceivedXml message = admin.receive();
            if (Rpc.hasMessageId(message.root())) {
                replies.add(Integer.valueOf(Rpc.messageId(message.root())));
            } else {
                events.add(message.label());
            }
        }
        assertThat(replies).isEqualTo(ServerFixture.range(2, 101));
        assertThat(events).isEqualTo(ServerFixture.range(1, 1_000));
    }

    @Test
    void whenRetentionOvertakesItItIsToldAndCarriesOn() throws IOException {
        fixture.log.configure(new LogSettings(1 << 20, Duration.ofDays(1), Duration.ofHours(1)));
        admin.create(EDGE + "<filter><event/></filter>").assertOk();
        fixture.publishPadded(1, 100);
        admin.next(1);
        fixture.publishPadded(101, 4_000);
        fixture.log.applyRetention();

        int last = 1;
        int gaps = 0;
        boolean told = false;
        for (Object label : admin.labelsThrough(4_000)) {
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
        fixture.set("hello.timeout", "1h");
        admin.create(EDGE).assertOk();
        fixture.publishPadded(1, 1_000);
        ServerFixture.until(() -> sent() > 128);
        assertThat(fixture.server.kill(Long.parseLong(admin.id()))).isTrue();
        ServerFixture.until(
                () -> !admin.channel.isOpen() && fixture.subscriptions().isEmpty());
    }

    @Test
    void aKeyExchangeAmidNotificationsLosesNone() throws IOException {
        fixture.publishPadded(1, 1_000);
        admin.create(EDGE + "<startTime>" + ServerFixture.START + "</startTime>")
                .assertOk();
        for (int last = 200; last <= 1_000; last += 200) {
            admin.connection.reExchangeKeys();
            assertThat(admin.labelsThrough(last)).isEqualTo(ServerFixture.range(last - 199, last));
        }
    }

    @Test
    void aDynamicSubscriptionIsSuspendedAndResumesWithoutLoss() {
        fixture.set("suspend.after", "40ms");
        String id = admin.establish(EDGE);
        fixture.publishPadded(1, 1_000);
        awaitSuspension();

        ReceivedXml message = admin.next();
        int events = 0;
        for (; message.label() instanceof Integer; message = admin.next()) {
            assertThat(message.label()).isEqualTo(++events);
        }
        assertThat(List.of(message.label(), message.text("id"), message.text("reason")))
                .containsExactly("subscription-suspended", id, "unsupportable-volume");
        assertThat(admin.next("subscription-resumed").text("id")).isEqualTo(id);
        assertThat(admin.labelsThrough(1_000)).isEqualTo(ServerFixture.range(events + 1, 1_000));
    }

    @Test
    void aFilterThatChangesDuringASuspensionIsAnnouncedInPlaceOfResuming() {
        fixture.set("suspend.after", "40ms");
        fixture.filters.putFile("watch", Filter.subtree("<event/>"), "watch.cfg");
        admin.establish(EDGE + "<stream-filter-name>watch</stream-filter-name>");
        fixture.publishPadded(1, 1_000);
        awaitSuspension();
        Filter narrow = Filter.subtree("<event><n>999</n></event>");
        fixture.filters.putFile("watch", narrow, "watch.cfg");
        ServerFixture.until(() -> fixture.subscriptions().get(0).filter().equals(Optional.of(narrow)));

        admin.labelsThrough("subscription-suspended");
        assertThat(admin.labelsThrough(999)).containsExactly("subscription-modified", 999);
    }

    @Test
    void aPeriodicSubscriptionIsSuspendedRatherThanSkipSilently() {
        fixture.set("buffer.size", "1KiB");
        fixture.set("push.period.min", "10ms");
        NetconfTestClient stalled = fixture.connect("admin");
        stalled.establish(PushParameters.OPERATIONAL + PushParameters.periodic(1));
        ServerFixture.until(() -> admin.get("<subscriptions/>").texts("state").contains("suspended"));

        ReceivedXml message = stalled.next();
        while (message.label().equals("push-update")) {
            message = stalled.next();
        }
        assertThat(message.text("reason")).isEqualTo("unsupportable-volume");
        assertThat(stalled.labelsThrough("push-update")).containsExactly("subscription-resumed", "push-update");
    }

    @Test
    void changesAddUpUntilItReadsAgain() {
        NetworkStateProvider network = new NetworkStateProvider();
        fixture.core.addProvider(network);
        admin.establish(NetworkStateProvider.ALL + PushParameters.ON_CHANGE);
        admin.next("push-update");
        for (int n = 1; n <= 8; n++) {
            network.show("<name>" + "x".repeat(200_000) + n + "</name><site>" + n + "</site>");
        }
        assertThat(Stream.generate(() -> admin.next().text("site")).limit(3)).containsExactly("1", "2", "8");
    }

    @Test
    void subscriptionsOfOneSessionShareTheWire() {
        fixture.publishPadded(1, 2_000);
        fixture.publish("core-1", ServerFixture.event(0));
        String replay = "<replay-start-time>" + ServerFixture.START + "</replay-start-time>";
        admin.establish(EDGE + replay);
        admin.establish("<stream>device/core-1</stream>" + replay);
        assertThat(admin.labelsThrough(0)).doesNotContain(2_000);
    }
}
