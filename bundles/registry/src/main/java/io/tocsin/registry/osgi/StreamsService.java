package io.tocsin.registry.osgi;

import io.tocsin.api.EventConsumer;
import io.tocsin.api.EventStreams;
import io.tocsin.api.Registration;
import io.tocsin.api.StreamDefinition;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.registry.BundleStreams;
import java.util.List;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.ComponentContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;

/** Gives each bundle its own {@link EventStreams}, so that what it leaves open ends when it goes. */
@Component(scope = ServiceScope.BUNDLE)
public final class StreamsService implements EventStreams {
    private final BundleStreams streams;

    @Activate
    public StreamsService(@Reference RegistryService service, ComponentContext context) {
        streams = service.registry()
                .streamsFor("bundle " + context.getUsingBundle().getSymbolicName());
    }

    @Deactivate
    void deactivate(BundleContext own) {
        // The reason that Declarative Services gives does not tell who let go, the bundle or Tocsin.
        if (own.getBundle().getState() != Bundle.ACTIVE || own.getServiceReference(RegistryService.class) == null) {
            streams.stop();
        } else {
            streams.close();
        }
    }

    @Override
    public List<StreamDefinition> streams() {
        return streams.streams();
    }

    @Override
    public Registration register(StreamDefinition stream) {
        return streams.register(stream);
    }

    @Override
    public Subscription subscribe(SubscriptionRequest request, EventConsumer consumer) {
        return streams.subscribe(request, consumer);
    }
}
