package io.tocsin.api;

import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a subscription is to deliver. Immutable: each method that sets something returns a copy.
 *
 * <pre>{@code
 * SubscriptionRequest.of("device/edge-1").filter(Filter.subtree("<link-down/>")).since(yesterday)
 * }</pre>
 */
public final class SubscriptionRequest {
    private final String stream;
    private @Nullable Filter filter;
    private @Nullable Instant startTime;
    private @Nullable Instant stopTime;
    private @Nullable Position startPosition;
    private @Nullable String durableName;
    private boolean live = true;

    private SubscriptionRequest(String stream) {
        this.stream = stream;
    }

    /** Every event of the stream from now on. */
    public static SubscriptionRequest of(String stream) {
        return new SubscriptionRequest(stream);
    }

    /** Only the events that the filter passes. */
    public SubscriptionRequest filter(Filter filter) {
        SubscriptionRequest copy = copy();
        copy.filter = filter;
        return copy;
    }

    /** First replays the stored events whose event time is {@code startTime} or later; {@link Instant#MIN} is all. */
    public SubscriptionRequest since(Instant startTime) {
        SubscriptionRequest copy = copy();
        copy.startTime = startTime;
        return copy;
    }

    /** Leaves out events whose event time is later than {@code stopTime}, and ends once that time has come. */
    public SubscriptionRequest until(Instant stopTime) {
        SubscriptionRequest copy = copy();
        copy.stopTime = stopTime;
        return copy;
    }

    /** First replays what was stored after {@code position}. */
    public SubscriptionRequest after(Position position) {
        SubscriptionRequest copy = copy();
        copy.startPosition = position;
        return copy;
    }

    /**
     * Keeps the position under {@code name}, across restarts. The first subscription of that name starts as the rest
     * of the request says, and each later one where the last stopped. After a crash, some events may come again. A
     * name serves one subscription at a time.
     */
    public SubscriptionRequest durable(String name) {
        SubscriptionRequest copy = copy();
        copy.durableName = name;
        return copy;
    }

    /** Ends after the replay instead of going on with live events. */
    public SubscriptionRequest replayOnly() {
        SubscriptionRequest copy = copy();
        copy.live = false;
        return copy;
    }

    /** The stream's name. */
    public String stream() {
        return stream;
    }

    /** What {@link #filter(Filter)} set. */
    public Optional<Filter> filter() {
        return Optional.ofNullable(filter);
    }

    /** What {@link #since} set. */
    public Optional<Instant> startTime() {
        return Optional.ofNullable(startTime);
    }

    /** What {@link #until} set. */
    public Optional<Instant> stopTime() {
        return Optional.ofNullable(stopTime);
    }

    /** What {@link #after} set. */
    public Optional<Position> startPosition() {
        return Optional.ofNullable(startPosition);
    }

    /** What {@link #durable} set. */
    public Optional<String> durableName() {
        return Optional.ofNullable(durableName);
    }

    /** True unless {@link #replayOnly} was called. */
    public boolean isLive() {
        return live;
    }

    private SubscriptionRequest copy() {
        SubscriptionRequest copy = new SubscriptionRequest(stream);
        copy.filter = filter;
        copy.startTime = startTime;
        copy.stopTime = stopTime;
        copy.startPosition = startPosition;
        copy.durableName = durableName;
        copy.live = live;
        return copy;
    }
}
