package io.tocsin.kafka.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.config.ConfigException;
import io.tocsin.kafka.client.TopicSpec;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClusterSettingsTest {
    @Test
    void brokersAloneAreEnough() throws ConfigException {
        ClusterSettings settings = read("bootstrap.servers", " kafka-1:9092, [::1]:9093 ");
        assertThat(settings.clients().servers()).isEqualTo("kafka-1:9092,[::1]:9093");
        assertThat(settings.topic()).isEqualTo(new TopicSpec("tocsin", 12, Optional.empty(), Map.of()));
        assertThat(settings.sessionTimeout()).hasSeconds(10);
        assertThat(settings.node()).startsWith(ProcessHandle.current().pid() + "@");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "bootstrap.servers | '' | needs a value",
                "bootstrap.servers | localhost | \"localhost\" is not HOST:PORT",
                "bootstrap.servers | localhost:70000 | is not HOST:PORT",
                "bootstrap.server | localhost:9092 | unknown key",
                "topic | my events | \"my events\" is not",
                "partitions | 0 | from 1 to 256",
                "replicas | many | \"many\" is not a whole number",
                "session.timeout | 10 | is not a duration",
                "session.timeout | 40d | is more than 30m",
                "secret | short | at least 16 characters",
                "secret | long enough for a secret | node: needs a value",
                "previous.secret | long enough for a secret | only beside secret",
                "client.acks | 0 | is set by Tocsin",
                "client.security.protocoll | SSL | is not a setting of Kafka's",
                "client.security.protocol | TLS | SASL_SSL",
                "client.linger.ms | soon | Not a number"
            })
    void aMistakeIsNamedWithItsFileAndKey(String key, String value, String words) {
        assertThatThrownBy(() -> read(key, value))
                .hasMessageStartingWith("io.tocsin.cluster.cfg: ")
                .hasMessageContainingAll(key, words);
    }

    @Test
    void aPasswordShowsNeitherInAMistakeNorInTheSettings() throws ConfigException {
        assertThatThrownBy(() -> read("client.sasl.jaas.config", "a.Module required password=open sesame;"))
                .hasMessageContaining("client.sasl.jaas.config")
                .hasMessageNotContaining("sesame");
        assertThat(read("client.ssl.key.password", "sesame").toString()).doesNotContain("sesame");
    }

    private static ClusterSettings read(String key, String value) throws ConfigException {
        Map<String, String> file =
                new HashMap<>(Map.of("service.pid", "io.tocsin.cluster", "bootstrap.servers", "localhost:9092"));
        file.put(key, value);
        return ClusterSettings.read(ClusterSettings.KIND.read("", file));
    }
}
