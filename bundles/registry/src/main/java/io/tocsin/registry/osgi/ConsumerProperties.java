package io.tocsin.registry.osgi;

import io.tocsin.api.EventConsumer;
import io.tocsin.api.EventStreams;
import io.tocsin.api.Filter;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.internal.text.Texts;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Reads the service properties of an {@link EventConsumer}. */
final class ConsumerProperties {
    private static final List<String> KEYS =
            List.of(EventConsumer.STREAM, EventConsumer.XPATH, EventConsumer.SUBTREE, EventConsumer.DURABLE);

    private ConsumerProperties() {}

    /** Refuses an unknown property with an IllegalArgumentException, since a misspelt filter would pass everything. */
    static SubscriptionRequest request(Map<String, ?> properties) {
        Map<String, String> given = new HashMap<>();
        Map<String, String> namespaces = new HashMap<>();
        properties.forEach((key, value) -> {
            String lower = key.strip().toLowerCase(Locale.ROOT);
            if (lower.startsWith(EventConsumer.NAMESPACE)) {
                namespaces.put(key.strip().substring(EventConsumer.NAMESPACE.length()), text(key, value));
            } else if (KEYS.contains(lower)) {
                given.put(lower, text(key, value));
            } else if (lower.startsWith("tocsin.")) {
                throw new IllegalArgumentException("unknown property " + Texts.quote(key) + "; the properties are "
                        + String.join(", ", KEYS) + " and " + EventConsumer.NAMESPACE + "PREFIX");
            }
        });
        SubscriptionRequest request =
                SubscriptionRequest.of(given.getOrDefault(EventConsumer.STREAM, EventStreams.NETCONF));
        String xpath = given.get(EventConsumer.XPATH);
        String subtree = given.get(EventConsumer.SUBTREE);
        if (xpath != null && subtree != null) {
            throw new IllegalArgumentException(EventConsumer.XPATH + " cannot stand beside " + EventConsumer.SUBTREE);
        }
        if (xpath != null) {
            request = request.filter(Filter.xpath(xpath, namespaces));
        } else if (subtree != null) {
            request = request.filter(Filter.subtree(subtree));
        }
        String durable = given.get(EventConsumer.DURABLE);
        return durable == null ? request : request.durable(durable);
    }

    private static String text(String key, Object value) {
        if (value instanceof String text) {
            return text.strip();
        }
        throw new IllegalArgumentException("property " + Texts.quote(key) + " must be one string");
    }
}
