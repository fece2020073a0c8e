package io.tocsin.eventadmin;

import io.tocsin.api.Event;
import io.tocsin.api.EventStreams;
import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import io.tocsin.output.OutputSpec;
import io.tocsin.output.Outputs;
import io.tocsin.protocol.Rfc3339;
import java.util.Deque;
import java.util.Map;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.event.EventAdmin;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** Sends a stream to an EventAdmin topic for each file {@code io.tocsin.forward-NAME.cfg}. */
@Component(configurationPolicy = ConfigurationPolicy.IGNORE)
public final class EventAdminForwarder {
    static final String PID = "io.tocsin.forward";

    private static final int BATCH_SIZE = 64;
    private static final Pattern TOPIC = Pattern.compile("[\\w-]++(?:/[\\w-]++)*+");

    @ObjectClassDefinition(
            factoryPid = PID,
            name = "Tocsin forwarding",
            description = "Sends a stream to an EventAdmin topic")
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

    private final EventAdmin eventAdmin;
    private final Registration forwards;

    @Activate
    public EventAdminForwarder(
            @Reference ConfigFiles files, @Reference Outputs outputs, @Reference EventAdmin eventAdmin) {
        this.eventAdmin = eventAdmin;
        forwards = files.run(ConfigKind.named(PID, Config.class), settings -> outputs.start(read(settings)));
    }

    @Deactivate
    void deactivate() {
        forwards.close();
    }

    private OutputSpec read(Settings settings) throws ConfigException {
        String topic = settings.text("topic");
        if (!TOPIC.matcher(topic).matches()) {
            throw settings.problem("topic", Texts.quote(topic) + " is not words of letters and digits, joined by /");
        }
        String stream = settings.text("stream");
        return new OutputSpec(settings, () -> batch -> send(batch, stream, topic))
                .durable(settings.flag("durable"))
                .batchSize(BATCH_SIZE)
                .onEveryNode();
    }

    /** Events are sent and not posted. Slow handlers then leave them in the log, where posting would queue without bound. */
    private void send(Deque<Event> batch, String stream, String topic) {
        while (!batch.isEmpty()) {
            eventAdmin.sendEvent(new org.osgi.service.event.Event(topic, properties(stream, batch.element())));
            batch.remove();
        }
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
}
