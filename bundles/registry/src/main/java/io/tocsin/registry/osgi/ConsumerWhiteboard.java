package io.tocsin.registry.osgi;

import io.tocsin.api.EventConsumer;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.ComponentConstants;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.util.tracker.ServiceTracker;
import org.osgi.util.tracker.ServiceTrackerCustomizer;

/**
 * Subscribes every {@link EventConsumer} service. A tracker is used because, unlike a reference, it can tell a consumer
 * that leaves from a Tocsin that stops.
 */
@Component(service = {})
public final class ConsumerWhiteboard {
    private final RegistryService service;
    private final BundleContext context;
    private final ServiceTracker<EventConsumer, TrackedConsumer> tracker;
    private volatile boolean stopping;

    @Activate
    public ConsumerWhiteboard(@Reference RegistryService service, BundleContext context) {
        this.service = service;
        this.context = context;
        tracker = new ServiceTracker<>(context, EventConsumer.class, new ConsumerTracker());
        tracker.open();
    }

    @Deactivate
    void deactivate() {
        stopping = true;
        tracker.close();
    }

    private static String nameOf(ServiceReference<?> reference, EventConsumer consumer) {
        Bundle bundle = reference.getBundle();
        Object component = reference.getProperty(ComponentConstants.COMPONENT_NAME);
        if (component == null && consumer.getClass().isHidden() && bundle != null) {
            return "bundle " + bundle.getSymbolicName();
        }
        return component == null ? consumer.getClass().getName() : component.toString();
    }

    private static Map<String, Object> ownProperties(ServiceReference<?> reference) {
        Map<String, Object> own = new HashMap<>(FrameworkUtil.asMap(reference.getProperties()));
        own.keySet().removeIf(key -> !key.strip().toLowerCase(Locale.ROOT).startsWith("tocsin."));
        return own;
    }

    private final class TrackedConsumer {
        private final EventConsumer consumer;
        private final String name;
        private @Nullable Map<String, Object> properties;
        private @Nullable ConsumerBinding binding;

        TrackedConsumer(EventConsumer consumer, String name) {
            this.consumer = consumer;
            this.name = name;
        }

        synchronized void subscribe(Map<String, Object> wanted) {
            if (wanted.equals(properties)) {
                return;
            }
            unsubscribe();
            properties = wanted;
            binding = new ConsumerBinding(service.problems(), name);
            try {
                binding.subscribe(service.registry(), ConsumerProperties.request(wanted), consumer);
            } catch (IllegalArgumentException e) {
                binding.report(String.valueOf(e.getMessage()));
            }
        }

        synchronized void unsubscribe() {
            if (binding != null) {
                binding.unsubscribe(stopping);
            }
        }
    }

    private final class ConsumerTracker implements ServiceTrackerCustomizer<EventConsumer, TrackedConsumer> {
        @Override
        public @Nullable TrackedConsumer addingService(ServiceReference<EventConsumer> reference) {
            EventConsumer consumer = context.getService(reference);
            if (consumer == null) {
                return null;
            }
            TrackedConsumer tracked = new TrackedConsumer(consumer, nameOf(reference, consumer));
            tracked.subscribe(ownProperties(reference));
            return tracked;
        }

        @Override
        public void modifiedService(ServiceReference<EventConsumer> reference, TrackedConsumer tracked) {
            tracked.subscribe(ownProperties(reference));
        }

        @Override
        public void removedService(ServiceReference<EventConsumer> reference, TrackedConsumer tracked) {
            tracked.unsubscribe();
            context.ungetService(reference);
        }
    }
}
