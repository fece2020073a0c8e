package io.tocsin.prometheus;

import static io.tocsin.metrics.Readings.ofSubscription;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class PrometheusTextFormatTest {
    @Test
    void groupsSamplesByNameAndLeavesOutTextAndEmptyLabels() {
        assertThat(PrometheusTextFormat.of(
                        List.of(ofSubscription("1", "pager", 1_772_366_400_250L), ofSubscription("2", "", 0))))
                .isEqualTo("""
                        # HELP tocsin_subscription_lag_seconds Its lag.
                        # TYPE tocsin_subscription_lag_seconds gauge
                        tocsin_subscription_lag_seconds{id="1",receiver="pager"} 1772366400.25
                        tocsin_subscription_lag_seconds{id="2"} 0
                        # HELP tocsin_subscription_events_total Its events.
                        # TYPE tocsin_subscription_events_total counter
                        tocsin_subscription_events_total{id="1",receiver="pager"} 12345678901
                        tocsin_subscription_events_total{id="2"} 12345678901
                        """);
    }

    @Test
    void aValueCannotAddLabelsOrLines() {
        assertThat(PrometheusTextFormat.of(List.of(ofSubscription("1", "a\\\",job=\"b\"} 1\nup 0\033", 0))))
                .hasLineCount(6)
                .contains("{id=\"1\",receiver=\"a\\\\\\\",job=\\\"b\\\"} 1\\\\nup 0\\\\u001b\"} 0\n");
    }
}
