package io.tocsin.example;

import io.tocsin.api.Event;
import io.tocsin.api.EventConsumer;
import org.osgi.service.component.annotations.Component;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs each critical alarm of any device as it happens. */
@Component(property = EventConsumer.XPATH + "=//*[local-name()='severity']='critical'")
public final class Pager implements EventConsumer {
    private static final Logger LOG = LoggerFactory.getLogger(Pager.class);

    @Override
    public void onEvent(Event event) {
        LOG.warn("Critical {} from {}", event.type().getLocalPart(), event.source());
    }
}
