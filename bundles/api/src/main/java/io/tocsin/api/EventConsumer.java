package io.tocsin.api;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * Receives events. Pass one to {@link EventStreams#subscribe}, or register it as a service:
 *
 * <pre>{@code
 * @Component(property = {"tocsin.stream=NETCONF", "tocsin.xpath=//*[local-name()='severity']='critical'"})
 * public class Pager implements EventConsumer {
 *     public void onEvent(Event event) {
 *         System.out.println(event.source() + ": " + event.value("description").orElse(""));
 *     }
 * }
 * }</pre>
 *
 * <p>Calls for one subscription never overlap, and come in the order in which each source's events were stored. A
 * consumer may block: it then falls behind on disk, misses nothing that retention keeps, and holds up nobody else.
 */
@ConsumerType
@FunctionalInterface
public interface EventConsumer {
    /**
     * The service property that names the stream. The default is {@code NETCONF}. The consumer waits until the stream
     * exists.
     */
    String STREAM = "tocsin.stream";

    /** The service property that holds an XPath filter. */
    String XPATH = "tocsin.xpath";

    /**
     * The start of the service properties that bind XPath prefixes, as in
     * {@code tocsin.namespace.ex=http://example.com/event/1.0}.
     */
    String NAMESPACE = "tocsin.namespace.";

    /** The service property that holds a subtree filter. */
    String SUBTREE = "tocsin.subtree";

    /** The service property that holds a durable name. See {@link SubscriptionRequest#durable}. */
    String DURABLE = "tocsin.durable";

    /**
     * Takes the next event. An exception is logged and counted, and delivery goes on with the next event. An {@link
     * OutOfMemoryError} ends the subscription as {@link Subscription.End#FAILED}, with a durable position before the event.
     */
    void onEvent(Event event);

    /**
     * Called after each run of events, so that the consumer can write out what it has buffered. A durable position
     * moves past those events only when this method returns. An exception ends the subscription as
     * {@link Subscription.End#FAILED}, and a consumer that is a service is then subscribed again.
     */
    default void flush() {}

    /** Called once when the replay is over. The events that follow were stored after the subscription began. */
    default void onReplayComplete() {}

    /**
     * Called last, when the subscription has ended. It is not called after {@link Subscription#close}.
     *
     * @param detail the cause, for people
     */
    default void onEnd(Subscription.End end, String detail) {}
}
