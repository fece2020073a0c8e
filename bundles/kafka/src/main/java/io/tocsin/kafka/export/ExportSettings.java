package io.tocsin.kafka.export;

import io.tocsin.api.Filter;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.config.ConfigException;
import io.tocsin.config.Settings;
import io.tocsin.kafka.client.KafkaClientFactory;
import io.tocsin.kafka.client.TopicSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** What {@code io.tocsin.export-NAME.cfg} says. */
record ExportSettings(
        String name,
        KafkaClientFactory clients,
        TopicSpec topic,
        String stream,
        Optional<Filter> filter,
        Optional<Duration> backfill) {

    static ExportSettings read(Map<String, ?> properties) throws ConfigException {
        Settings settings =
                Settings.of(ExportConfig.class, properties, KafkaClientFactory.KEY_PREFIX, TopicSpec.KEY_PREFIX);
        if (settings.file().name().isEmpty()) {
            throw settings.file().problem("needs a name, as in io.tocsin.export-alarms.cfg");
        }
        return new ExportSettings(
                settings.file().name(),
                KafkaClientFactory.read(settings),
                TopicSpec.read(settings),
                settings.text("stream"),
                settings.filter(),
                settings.optional("backfill").isPresent()
                        ? Optional.of(settings.duration("backfill", Duration.ZERO))
                        : Optional.empty());
    }

    SubscriptionRequest request(Instant now) {
        SubscriptionRequest all = SubscriptionRequest.of(stream).durable("export-" + name);
        SubscriptionRequest filtered = filter.map(all::filter).orElse(all);
        return backfill.map(now::minus).map(filtered::since).orElse(filtered);
    }
}
