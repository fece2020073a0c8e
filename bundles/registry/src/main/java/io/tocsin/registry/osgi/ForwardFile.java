package io.tocsin.registry.osgi;

import io.tocsin.api.Event;
import io.tocsin.api.EventStreams;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.registry.EventRegistry;
import java.util.Map;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.event.EventAdmin;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** One {@code io.tocsin.forward-NAME.cfg}: sends a stream to an EventAdmin topic, where Decanter can pick it up. */
@Component(configurationPid = "io.tocsin.forward", configurationPolicy = ConfigurationPolicy.REQUIRE)
@Designate(ocd = ForwardFile.Config.class, factory = true)
public final class ForwardFile {
    private static final Pattern TOPIC = Pattern.compile("[\\w-]++(?:/[\\w-]++)*+");

    @ObjectClassDefinition(name = "Tocsin forwarding", description = "Sends a stream to an EventAdmin topic")
    @interface Config {
        @AttributeDefinition(description = "The stream to forward")
        String stream() default EventStreams.NETCONF;

        @AttributeDefinition(description = "The EventAdmin topic")
        String topic() default "decanter/collect/tocsin";

        @AttributeDefinition(description = "Whether to go on, after a restart, with the events that came meanwhile")
        boolean durable() default false;

        @AttributeDefinition(required = false, description = "Forwards only what this XPath filter passes")
        String xpath() default "";

        @AttributeDefinition(required = false, description = "Forwards only what this subtree filter passes")
        String subtree() default "";
    }

    private final EventRegistry registry;
    private final EventAdmin eventAdmin;
    private final ConsumerBinding binding;
    private final ConfigApplier file;

    @Activate
    public ForwardFile(
            @Reference RegistryService service, @Reference EventAdmin eventAdmin, Map<String, Object> properties) {
        this.eventAdmin = eventAdmin;
        registry = service.registry();
        binding = new ConsumerBinding(
                service.problems(), ConfigFile.of(properties).fileName());
        file = new ConfigApplier(Config.class, service.problems(), this::forward, () -> {});
        file.apply(properties);
    }

    private void forward(Settings settings) throws ConfigException {
        String topic = settings.text("topic");
        if (!TOPIC.matcher(topic).matches()) {
            throw settings.problem("topic", Texts.quote(topic) + " is not words of letters and digits, joined by /");
        }
        String stream = settings.text("stream");
        SubscriptionRequest request = SubscriptionRequest.of(stream);
        request = settings.filter().map(request::filter).orElse(request);
        if (settings.flag("durable")) {
            request = request.durable("forward-" + settings.file().name());
        }
        // Sent, not posted: slow handlers then leave events on disk, where postEvent would queue without bound.
        binding.subscribe(
                registry,
                request,
                event -> eventAdmin.sendEvent(new org.osgi.service.event.Event(topic, properties(stream, event))));
    }

    /** {@code type} and {@code timestamp} are the two that Decanter's appenders look for. */
    private static Map<String, Object> properties(String stream, Event event) {
        return Map.of(
                "type", "tocsin",
                "timestamp", event.receivedTime().toEpochMilli(),
                "stream", stream,
                "source", event.source(),
                "eventType", event.type().toString(),
                "eventTime", Rfc3339.format(event.eventTime()),
                "receivedTime", Rfc3339.format(event.receivedTime()),
                "position", event.position().text(),
                "xml", event.xml());
    }

    @Deactivate
    void deactivate(int reason) {
        file.deactivate(reason);
        binding.unsubscribe(false);
    }
}
