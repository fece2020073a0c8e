package io.tocsin.query.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.status.DeviceStatus;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EventRatesTest {
    @Test
    void dividesByTheTimeThatReallyPassed() {
        EventRates rates = new EventRates(at(0, 100));
        rates.add(at(4, 110));
        assertThat(rates.total().last()).isEqualTo(2.5);
    }

    @Test
    void aCounterThatStartsAgainGivesNoNegativeRate() {
        EventRates rates = new EventRates(at(0, 100));
        rates.add(at(1, 3));
        assertThat(rates.busiest().get(0).getValue().last()).isEqualTo(3);
    }

    @Test
    void aDeviceStopsBeingBusyAfterAQuietMinute() {
        EventRates rates = new EventRates(at(0, 0));
        IntStream.rangeClosed(1, 60).forEach(second -> rates.add(at(second, 1)));
        assertThat(rates.busiest()).hasSize(1);
        rates.add(at(61, 1));
        assertThat(rates.busiest()).isEmpty();
    }

    @Test
    void aSparklineTellsATrickleFromSilence() {
        RateHistory series = new RateHistory();
        List.of(5, 0, 1, 350, 700).forEach(series::add);
        assertThat(series.sparkline(4, RateHistory.BLOCKS)).isEqualTo("▁▂▅█");
    }

    private static StatusSnapshot at(int second, long events) {
        DeviceStatus device = new DeviceStatus(
                "core",
                "",
                DeviceStatus.State.SUBSCRIBED,
                Instant.EPOCH,
                Optional.empty(),
                "",
                List.of(),
                Optional.empty(),
                new DeviceStatus.Counters(events, 0, 0, 0, 0, 0, 0));
        return new StatusSnapshot(
                Instant.ofEpochSecond(second),
                Optional.empty(),
                List.of(device),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                List.of());
    }
}
