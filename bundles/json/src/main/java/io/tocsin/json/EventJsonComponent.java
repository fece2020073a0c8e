package io.tocsin.json;

import io.tocsin.api.Event;
import io.tocsin.internal.schema.EventEncoding;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;

/** Makes {@link Event#json} work as soon as this bundle starts. It goes on working, as the rest of this library does. */
@Component(immediate = true, configurationPolicy = ConfigurationPolicy.IGNORE)
public final class EventJsonComponent {
    @Activate
    void activate() {
        EventEncoding.install(event -> EventJson.of(event).toString());
    }
}
