package io.tocsin.shell.events;

import io.tocsin.api.Event;
import java.util.List;

/** Takes the events that {@code replay} and {@code tail} read. */
interface EventDestination extends AutoCloseable {
    /** Writes the events out. It is called a few times a second, with none if none came. */
    void write(List<Event> events);

    /** Says that all that was asked for has been written. */
    void complete();

    @Override
    void close();
}
