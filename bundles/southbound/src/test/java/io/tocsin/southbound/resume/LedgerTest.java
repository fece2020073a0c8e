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
class LedgerTest implements Ledger.Sink {
    private static final String FORMAT_1 =
            "1 1900000000:0 1900000000:5 1900003600:250 1900003600:250 - 4 3600000 ? 2 0badf00d0badf00d";
    private static final Instant NOW = Instant.ofEpochSecond(1_900_000_100);

    private final List<String> gaps = new ArrayList<>();

    @Test
    void aCheckpointOfFormat1IsReadAndWrittenAlike() {
        assertThat(Bookmark.parse(FORMAT_1).orElseThrow().toText()).isEqualTo(FORMAT_1);
        assertThat(ledger(FORMAT_1).starts(StreamLog.UNKNOWN, NOW)).startsWith(Instant.ofEpochSecond(1_900_003_594));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "2 from the future", "1 x x x x x x x x x x"})
    void aCheckpointThatCannotBeReadIsAGap(String checkpoint) {
        Ledger ledger = ledger(checkpoint);
        assertThat(ledger.starts(StreamLog.UNKNOWN, NOW)).isEmpty();
        ledger.live(NOW, StreamLog.UNKNOWN, "");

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

    private Ledger ledger(String checkpoint) {
        return new Ledger(Optional.of(checkpoint), Duration.ofHours(1), Ledger.HOLD_BYTES, this);
    }
}
