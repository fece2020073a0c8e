package io.tocsin.southbound.resume;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The checkpoint is stored data: every later release must read these. */
class ResumeTrackerTest implements ResumeTracker.Sink {
    private static final String FORMAT_1 =
            "1 1900000000:0 1900000000:5 1900003600:250 1900003600:250 - 4 3600000 ? 2 0badf00d0badf00d";
    private static final Instant NOW = Instant.ofEpochSecond(1_900_000_100);

    private final List<String> gaps = new ArrayList<>();

    @Test
    void aCheckpointOfFormat1IsReadAndWrittenAlike() {
        assertThat(Checkpoint.parse(FORMAT_1).orElseThrow().toText()).isEqualTo(FORMAT_1);
        assertThat(ledger(FORMAT_1).starts(ReplayLogInfo.UNKNOWN, NOW))
                .startsWith(Instant.ofEpochSecond(1_900_003_594));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "2 from the future", "1 x x x x x x x x x x"})
    void aCheckpointThatCannotBeReadIsAGap(String checkpoint) {
        ResumeTracker ledger = ledger(checkpoint);
        assertThat(ledger.starts(ReplayLogInfo.UNKNOWN, NOW)).isEmpty();
        ledger.live(NOW, ReplayLogInfo.UNKNOWN, "");

        assertThat(gaps).containsExactly("the stored resume point cannot be read");
    }

    @Override
    public void store(Arrival event) {}

    @Override
    public void missed(Instant from, String reason) {
        gaps.add(reason);
    }

    @Override
    public void repeated(long count) {}

    private ResumeTracker ledger(String checkpoint) {
        return new ResumeTracker(Optional.of(checkpoint), Duration.ofHours(1), ResumeTracker.HOLD_BYTES, this);
    }
}
