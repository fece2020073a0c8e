package io.tocsin.internal.log;

import io.tocsin.api.Position;
import java.util.List;
import java.util.Optional;

/**
 * What one read gave.
 *
 * @param gap what is missing before these events
 * @param events the selected ones, in log order; may be empty though the reader is not done
 * @param end where the reader now stands
 * @param done whether it has reached the position it was to read until
 */
public record LogPage(Optional<LogGap> gap, List<LoggedEvent> events, Position end, boolean done) {}
