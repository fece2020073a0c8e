package io.tocsin.internal.access;

import io.tocsin.api.StreamDefinition;
import java.time.Instant;
import java.util.Optional;

/**
 * Describes one stream, for listings.
 *
 * @param definition in a restricted view, without its filter and with only the sources that the user may know of
 * @param events how many entered the stream since it was defined in this run; zero if the user may not see them all
 */
public record StreamStatus(
        StreamDefinition definition, Instant logCreated, Optional<Instant> logAged, long events, int subscriptions) {}
