package io.tocsin.kafka.cluster;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.kafka.client.TopicSpec;
import io.tocsin.kafka.devices.SharingSettings;
import java.lang.management.ManagementFactory;
import java.time.Duration;

/** What {@code io.tocsin.cluster.cfg} says. */
public record ClusterSettings(
        KafkaClientFactory clients, TopicSpec topic, String node, Duration sessionTimeout, SharingSettings sharing) {
    static final String PID = "io.tocsin.cluster";
    static final ConfigKind KIND =
            ConfigKind.optional(PID, ClusterConfig.class, KafkaClientFactory.KEY_PREFIX, TopicSpec.KEY_PREFIX);

    private static final Duration MAX_SESSION_TIMEOUT = Duration.ofMinutes(30);

    static ClusterSettings read(Settings settings) throws ConfigException {
        Duration timeout = settings.duration("session.timeout", Duration.ofSeconds(1));
        if (timeout.compareTo(MAX_SESSION_TIMEOUT) > 0) {
            throw settings.problem(
                    "session.timeout", Texts.quote(settings.text("session.timeout")) + " is more than 30m");
        }
        return new ClusterSettings(
                KafkaClientFactory.read(settings),
                TopicSpec.read(settings),
                Texts.printable(settings.optional("node")
                        .orElseGet(() -> ManagementFactory.getRuntimeMXBean().getName())),
                timeout,
                SharingSettings.read(settings));
    }
}
