package io.tocsin.internal.access;

import io.tocsin.api.EventConsumer;

/**
 * Marks a consumer that is part of Tocsin, and so must never skip an event. Whatever one of its methods throws ends the
 * subscription as {@code FAILED}, and a durable position stays before the event that was not taken.
 */
public interface StrictConsumer extends EventConsumer {}
