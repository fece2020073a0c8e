package io.tocsin.northbound.subscription;

import io.tocsin.internal.access.View;
import io.tocsin.northbound.flow.Mailbox;
import io.tocsin.northbound.flow.Outbox;

/**
 * One session, as its subscriptions see it. All that they do happens in its mailbox, except passing on events.
 *
 * @param name for listings
 * @param hangUp ends the session
 */
public record Receiver(String name, View view, Outbox outbox, Mailbox mailbox, Runnable hangUp) {}
