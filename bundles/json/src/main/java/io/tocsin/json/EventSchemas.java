package io.tocsin.json;

import io.tocsin.api.Event;
import io.tocsin.yang.schema.YangSchema;

/** The service that knows which YANG modules an event is to be read with. It is thread-safe. */
public interface EventSchemas {
    /** Returns the modules that are at hand. It may have to compile stored ones, and never waits for a device. */
    YangSchema schemaOf(Event event);
}
