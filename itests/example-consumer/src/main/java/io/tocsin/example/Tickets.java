package io.tocsin.example;

import io.tocsin.api.Event;
import io.tocsin.api.EventConsumer;
import io.tocsin.api.EventPublisher;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/**
 * Opens a ticket for each link that goes down, by publishing an event of its own. As it is durable, it also gets the
 * events that came while it was stopped.
 */
@Component(property = {EventConsumer.SUBTREE + "=<link-down/>", EventConsumer.DURABLE + "=example-tickets"})
public final class Tickets implements EventConsumer {
    private final EventPublisher publisher;
    private final TicketBoard board;

    @Activate
    public Tickets(@Reference EventPublisher publisher, @Reference TicketBoard board) {
        this.publisher = publisher;
        this.board = board;
    }

    @Override
    public void onEvent(Event event) {
        String link = event.source() + " " + event.value("if-name").orElse("unknown");
        String ticket = "<ticket xmlns='urn:example:tickets'><link>" + escape(link) + "</link></ticket>";
        // Waiting keeps the durable position from moving past an event whose ticket is not yet stored.
        publisher.publish("tickets", ticket).join();
        board.count(event.source());
    }

    /** What a device sent is text, whatever it looks like. */
    static String escape(String text) {
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    }
}
