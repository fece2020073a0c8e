package io.tocsin.alarms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tocsin.api.alarm.Alarm;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LimitsTest extends NodeTestBase {
    @Test
    void aSourceThatInventsResourcesMeetsItsLimitAlone() {
        node.configure("io.tocsin.alarms", "", "source.max", "3");
        node.settle();
        IntStream.range(0, 10).forEach(i -> raise("port" + i, "minor"));
        raise("port1", "major");
        node.send("r2", TestNode.alarm("other", "minor"));
        assertThat(node.table()).containsExactly("other minor", "port0 minor", "port1 major", "port2 minor");
        assertThat(node.problems())
                .singleElement()
                .asString()
                .contains("\"r1\" are incomplete: 7 raises met the limit source.max");
    }

    @Test
    void aSourceGetsAnEighthOfTheMemoryAndClearedAlarmsGoFirst() {
        node.configure("io.tocsin.alarms", "", "memory.max", "1MiB");
        node.settle();
        for (int i = 0; i < 300; i++) {
            raise("gone" + i, "minor");
            raise("gone" + i, "cleared");
        }
        assertThat(node.problems()).isEmpty();
        IntStream.range(0, 300).forEach(i -> raise("port" + i, "minor"));
        assertThat(node.problems()).singleElement().asString().contains("memory.max");
        assertThat(node.alarms.all())
                .hasSizeBetween(100, 200)
                .allMatch(alarm -> alarm.cleared().isEmpty());
    }

    @Test
    void onlyTheLatestClearedAlarmsAreKept() {
        for (int i = 0; i < 1_005; i++) {
            raise("port" + i, "minor");
            raise("port" + i, "cleared");
        }
        assertThat(node.changes()).hasSize(2_010);
        assertThat(node.alarms.all())
                .hasSize(1_000)
                .extracting(Alarm::resource)
                .contains("port5")
                .doesNotContain("port4");
    }

    @Test
    void aFlappingAlarmIsAnnouncedOnceMoreWhenTheMinuteIsOver() {
        node.configure("io.tocsin.alarms", "", "changes.max", "3");
        node.settle();
        for (int i = 0; i < 10; i++) {
            raise("eth0", "major");
            raise("eth0", "cleared");
        }
        assertThat(node.changes()).containsExactly("eth0 major", "eth0 cleared", "eth0 major");
        assertThat(node.table()).isEmpty();
        assertThat(node.problems()).singleElement().asString().contains("is flapping");
        node.kill();
        node.start();
        node.advance(Duration.ofMinutes(1));
        await().untilAsserted(() ->
                assertThat(node.changes()).containsExactly("eth0 major", "eth0 cleared", "eth0 major", "eth0 cleared"));
        assertThat(node.problems()).isEmpty();
    }
}
