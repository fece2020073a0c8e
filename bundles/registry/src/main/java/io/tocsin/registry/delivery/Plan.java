package io.tocsin.registry.delivery;

import io.tocsin.api.EventConsumer;
import io.tocsin.api.Position;
import io.tocsin.registry.scope.Selector;
import java.time.Instant;
import java.util.Optional;

/**
 * What a {@link Cursor} is to do.
 *
 * @param name for the log file
 * @param stream counts the stream's events
 * @param replayAfter where the replay starts; empty for none
 * @param replayFrom the earliest event time of the replay
 * @param durable whether its place is kept
 * @param onEnding called once, as soon as it is to end
 */
public record Plan(
        String name,
        EventConsumer consumer,
        Tally stream,
        Selector selector,
        Optional<Position> replayAfter,
        Instant replayFrom,
        boolean live,
        boolean durable,
        Runnable onEnding) {}
