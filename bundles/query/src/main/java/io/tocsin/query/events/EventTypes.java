package io.tocsin.query.events;

import io.tocsin.api.Event;

/** Decides what users call the type of an event. Selecting, counting, tables and CSV all ask here, so they agree. */
public final class EventTypes {
    private EventTypes() {}

    /** Returns the local name of the notification. */
    public static String nameOf(Event event) {
        return event.type().getLocalPart();
    }
}
