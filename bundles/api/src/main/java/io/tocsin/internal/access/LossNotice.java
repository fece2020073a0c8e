package io.tocsin.internal.access;

import io.tocsin.api.Event;

/**
 * Marks an {@code events-missed} that is made for one subscriber and is in no log. It stands for events that could not
 * be read or judged, so nothing may filter it out or count it as an event.
 */
public interface LossNotice extends Event {}
