package io.tocsin.schemas.fetch;

import java.time.Duration;

/**
 * How gently devices are asked.
 *
 * @param interval the pause between two modules that no event has needed
 * @param confirmationDelay how long after an event a device is asked for its own text of modules that another has sent
 */
public record FetchPace(Duration interval, Duration confirmationDelay) {}
