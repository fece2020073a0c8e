package io.tocsin.registry.osgi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.api.Filter;
import io.tocsin.api.SubscriptionRequest;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ConsumerPropertiesTest {
    @Test
    void readsStreamFilterAndName() {
        SubscriptionRequest request = ConsumerProperties.request(Map.of(
                "tocsin.stream", " edge ",
                "Tocsin.XPath", "/Ex:a",
                "tocsin.namespace.Ex", "urn:x",
                "tocsin.durable", "d",
                "service.id", 7L));

        assertThat(request.stream()).isEqualTo("edge");
        assertThat(request.filter()).contains(Filter.xpath("/Ex:a", Map.of("Ex", "urn:x")));
        assertThat(request.durableName()).contains("d");
    }

    @Test
    void aMistakeNeverBecomesAWiderSubscription() {
        assertThatThrownBy(() -> ConsumerProperties.request(Map.of("tocsin.xpth", "/a")))
                .hasMessageContainingAll("tocsin.xpth", "tocsin.xpath");
        assertThatThrownBy(() -> ConsumerProperties.request(Map.of("tocsin.xpath", "/a", "tocsin.subtree", "<a/>")))
                .hasMessageContaining("beside");
        assertThatThrownBy(() -> ConsumerProperties.request(Map.of("tocsin.stream", new String[] {"a", "b"})))
                .hasMessageContaining("one string");
    }
}
