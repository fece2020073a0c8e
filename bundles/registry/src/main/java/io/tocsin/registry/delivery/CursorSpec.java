package io.tocsin.registry.delivery;

import io.tocsin.api.EventConsumer;
import io.tocsin.api.Position;
import io.tocsin.internal.access.ReplayScope;
import io.tocsin.registry.scope.EventSelector;
import java.time.Instant;
import java.util.Optional;

/**
 * What a {@link SubscriptionCursor} is to do.
 *
 * @param name for the log file
 * @param stream counts the stream's events
 * @param replayAfter where the replay starts; empty for none
 * @param replayFrom the earliest event time of the replay
 * @param scope narrows what is read from the log
 * @param durable whether its position is stored
 * @param onEnding called once, as soon as it is to end
 */
public record CursorSpec(
        String name,
        EventConsumer consumer,
        StreamCounter stream,
        EventSelector selector,
        Optional<Position> replayAfter,
        Instant replayFrom,
        ReplayScope scope,
        boolean live,
        boolean durable,
        Runnable onEnding) {}
