package io.tocsin.alarms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.api.alarm.Alarm;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SnapshotsTest extends NodeTestBase {
    @Test
    void aStartReadsOnlyWhatCameAfterTheSnapshot() {
        IntStream.range(0, 100).forEach(i -> raise("port" + i % 2, "minor"));
        node.settle();
        node.stop();
        raise("late", "major");
        node.start();
        assertThat(node.ownLog.eventsRead.get()).isOne();
        assertThat(node.changes()).containsExactly("port0 minor", "port1 minor", "late major");
        assertThat(node.row("port0").count()).isEqualTo(50);
    }

    @Test
    void anActiveAlarmOutlivesItsEvents() throws IOException {
        raise("eth0", "major");
        node.admin().acknowledge(node.row("eth0").id()).join();
        Instant before = node.clock.now;
        node.stop();
        node.expireLog();
        node.start();
        assertThat(node.table()).containsExactly("eth0 major");
        assertThat(node.row("eth0").acknowledgedBy()).contains("ada");
        Instant after = node.clock.now;
        raise("eth0", "cleared");
        assertThat(node.changes()).containsExactly("eth0 cleared");
        assertThat(TestNode.describe(node.alarms.at(after))).containsExactly("eth0 major");
        assertThatThrownBy(() -> node.alarms.at(before.minusSeconds(1)))
                .hasMessageContaining("the log reaches back only to");
    }

    @Test
    void eventsThatRetentionTookUnreadMakeAllAlarmsUncertain() throws IOException {
        raise("eth0", "major");
        node.settle();
        node.stop();
        raise("eth0", "cleared");
        node.expireLog();
        node.start();
        raise("eth1", "minor");
        assertThat(node.table()).containsExactly("eth0 major?", "eth1 minor");
    }

    @Test
    void withoutSnapshotsAnOldLogIsReadAndOnlyTheDifferenceAnnounced() throws IOException {
        raise("known", "major");
        raise("over", "major");
        node.settle();
        node.stop();
        raise("over", "cleared");
        raise("brief", "minor");
        raise("brief", "cleared");
        raise("new", "minor");
        node.advance(Duration.ofHours(1));
        for (String part : node.log.state().all("alarm-snapshots").keySet()) {
            node.log.state().put("alarm-snapshots", part, "AAAA");
        }
        node.start();
        assertThat(node.changes()).containsExactlyInAnyOrder("known major", "over major", "over cleared", "new minor");
        assertThat(node.problems()).singleElement().asString().contains("snapshot of the alarms is damaged");
    }

    @Test
    void aSnapshotWithPositionsOfAnotherLogGoesByTime() throws IOException {
        raise("eth0", "major");
        node.settle();
        node.stop();
        String index = node.log.state().get("alarms", "snapshots").orElseThrow();
        node.log.state().put("alarms", "snapshots", index.replaceAll("\t\\d+-\\d+(?=\t|\n|$)", "\tforeign"));
        raise("eth0", "minor");
        node.start();
        assertThat(node.changes()).containsExactly("eth0 major", "eth0 minor");
        assertThat(node.row("eth0").count()).isEqualTo(2);
    }

    @Test
    void snapshotsAreThinnedAndThePastStaysExact() throws IOException {
        List<Instant> times = new ArrayList<>();
        for (int hour = 0; hour < 15; hour++) {
            node.advance(Duration.ofHours(1));
            raise("port" + hour, "minor");
            times.add(node.clock.now);
            node.settle();
        }
        node.stop();
        assertThat(node.log.state().all("alarm-snapshots")).hasSizeBetween(5, 10);
        node.start();
        for (int hour = 0; hour < times.size(); hour++) {
            assertThat(node.alarms.at(times.get(hour))).hasSize(hour + 1).allMatch(Alarm::isCertain);
        }
    }

    @Test
    void aSnapshotOfFormatOneOpens() throws IOException {
        node.stop();
        try (InputStream fixture = SnapshotsTest.class.getResourceAsStream("/snapshot-format-1.txt")) {
            node.log
                    .state()
                    .put(
                            "alarm-snapshots",
                            "old-0",
                            new String(fixture.readAllBytes(), StandardCharsets.US_ASCII).strip());
        }
        node.log
                .state()
                .put(
                        "alarms",
                        "snapshots",
                        "1\nold\t1\t" + TestNode.START + "\t" + node.log.head() + "\t" + node.log.head());
        cardRule("'major'");
        node.start();
        assertThat(node.table()).containsExactly("A major", "eth0 minor?");
        assertThat(node.row("eth0"))
                .extracting(Alarm::type, Alarm::acknowledgedBy, Alarm::count)
                .containsExactly("faults:link", Optional.of("ada"), 2L);
        assertThat(node.row("eth1").cleared()).isPresent();
        raise("eth0", "cleared");
        assertThat(node.changes()).containsExactly("eth0 cleared");
    }
}
