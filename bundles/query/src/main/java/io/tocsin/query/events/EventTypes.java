package io.tocsin.query.events;

import io.tocsin.api.Event;
import io.tocsin.json.EventContent;

/** Decides what users call the type of an event. Selecting, counting, tables and CSV all ask here, so they agree. */
public final class EventTypes {
    private EventTypes() {}

    /** Returns the local name of the notification, which for a nested one is not that of the event's type. */
    public static String nameOf(Event event) {
        return EventContent.notificationName(event);
    }
}
