package io.tocsin.internal.schema;

import io.tocsin.api.Event;
import java.util.function.Function;

/**
 * Connects {@link Event#json} to the bundle that writes JSON. An event is a plain value that the log makes by the
 * million, and carries no reference to any service, so this one connection is static.
 */
public final class EventEncoding {
    private static volatile Function<Event, String> encoder = event -> {
        throw new IllegalStateException("the bundle io.tocsin.json has not been started");
    };

    private EventEncoding() {}

    public static void install(Function<Event, String> jsonEncoder) {
        encoder = jsonEncoder;
    }

    public static String json(Event event) {
        return encoder.apply(event);
    }
}
