package io.tocsin.json;

import io.tocsin.api.Event;

/** The JSON of an event, which is the same wherever Tocsin gives one out. Its keys are promised to users. */
public final class EventJson {
    private EventJson() {}

    /** Returns an object that shares the event's bytes, and holds only its converted content besides. */
    public static JsonObject of(Event event) {
        EventContent content = EventContent.of(event);
        return new JsonObject()
                .put("position", event.position().text())
                .put("source", event.source())
                .put("type", event.type().toString())
                .put("eventTime", event.eventTime())
                .put("receivedTime", event.receivedTime())
                .put("xml", event.bytes())
                .put("content", content)
                .put("modelled", content.modelled());
    }
}
