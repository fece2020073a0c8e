package io.tocsin.kafka.export;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.kafka.client.TopicSpec;
import io.tocsin.output.OutputSpec;
import io.tocsin.output.Outputs;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Sends a stream to a Kafka topic for each file {@code io.tocsin.export-NAME.cfg}. */
@Component(
        service = {},
        configurationPolicy = ConfigurationPolicy.IGNORE)
public final class KafkaExports implements AutoCloseable {
    static final String PID = "io.tocsin.export";

    private static final int BATCH_SIZE = 10_000;
    private static final Duration MAX_RETRY_DELAY = Duration.ofSeconds(2);

    private final Registration exports;

    @Activate
    public KafkaExports(@Reference Outputs outputs) {
        exports = outputs.run(
                ConfigKind.named(PID, ExportConfig.class, KafkaClientFactory.KEY_PREFIX, TopicSpec.KEY_PREFIX),
                KafkaExports::read);
    }

    @Deactivate
    @Override
    public void close() {
        exports.close();
    }

    private static OutputSpec read(Settings settings) throws ConfigException {
        KafkaClientFactory configured = KafkaClientFactory.read(settings);
        TopicSpec topic = TopicSpec.read(settings);
        // Kafka keeps order only within a partition, so nothing but the source may choose an event's partition.
        Map<String, String> clientSettings = new HashMap<>(configured.clientSettings());
        List<String> ignored = clientSettings.keySet().stream()
                .filter(key -> key.startsWith("partitioner."))
                .toList();
        ignored.forEach(clientSettings::remove);
        KafkaClientFactory clients = new KafkaClientFactory(configured.servers(), clientSettings);
        boolean json = settings.choice("format", "xml", "json").equals("json");
        OutputSpec spec = new OutputSpec(settings, () -> new KafkaExportSender(clients, topic, json))
                .readBackfill()
                .batchSize(BATCH_SIZE)
                .maxRetryDelay(MAX_RETRY_DELAY)
                .receiver("bundle io.tocsin.kafka");
        ignored.forEach(key -> spec.hint(settings.hint(
                KafkaClientFactory.KEY_PREFIX + key,
                "is ignored, because a source's events stay in order only in one partition")));
        return spec;
    }
}
