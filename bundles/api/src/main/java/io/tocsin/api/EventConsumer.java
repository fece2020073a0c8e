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
    /** Service property: the stream's name, {@code NETCONF} by default. The consumer waits until it exists. */
    String STREAM = "tocsin.stream";

    /** Service property: an XPath filter. */
    String XPATH = "tocsin.xpath";

    /** Start of the service properties that bind prefixes: {@code tocsin.namespace.ex=http://example.com/event/1.0}. */
    String NAMESPACE = "tocsin.namespace.";

    /** Service property: a subtree filter. */
    String SUBTREE = "tocsin.subtree";

    /** Service property: see {@link SubscriptionRequest#durable}. */
    String DURABLE = "tocsin.durable";

    /**
     * Takes the next event. An exception is logged and counted, and delivery goes on with the next event. An {@link
     * OutOfMemoryError} ends the subscription as {@link Subscription.End#FAILED}, with a durable position before the event.
     */
    void onEvent(Event event);

    /**
     * Follows each run of events: the moment to write out what was buffered. A durable position moves past those
     * events only when this returns. An exception ends the subscription as {@link Subscription.End#FAILED}; a consumer
     * that is a service is then subscribed again.
     */
    default void flush() {}

    /** Says, once, that a replay is over: the events that follow were stored after the subscription began. */
    default void onReplayComplete() {}

    /**
     * The last call, unless the subscription was ended by {@link Subscription#close}.
     *
     * @param detail the cause, for people
     */
    default void onEnd(Subscription.End end, String detail) {}
}
