package io.tocsin.internal.log;

import io.tocsin.api.Position;
import java.util.List;
import java.util.Optional;

/**
 * The result of one call of {@link LogReader#next}.
 *
 * @param gap what is missing before these events
 * @param events the selected events in log order, which may be none even if the reader is not done
 * @param end the reader's position after this page
 * @param done whether it has reached the position it was to read until
 */
public record LogPage(Optional<LogGap> gap, List<LoggedEvent> events, Position end, boolean done) {}
