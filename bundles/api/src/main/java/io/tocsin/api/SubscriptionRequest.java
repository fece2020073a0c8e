package io.tocsin.api;

import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Describes which events a subscription delivers. It is immutable: each method that sets something returns a copy.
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

    /** Requests every event of a stream from now on. */
    public static SubscriptionRequest of(String stream) {
        return new SubscriptionRequest(stream);
    }

    /** Delivers only the events that pass the filter. */
    public SubscriptionRequest filter(Filter filter) {
        SubscriptionRequest copy = copy();
        copy.filter = filter;
        return copy;
    }

    /**
     * First replays the stored events whose event time is {@code startTime} or later. Pass {@link Instant#MIN} to
     * replay all of them.
     */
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
     * Stores the subscription's position under {@code name}, so that it survives restarts. The first subscription with
     * that name starts where the rest of the request says, and each later one starts where the previous one stopped.
     * After a crash, some events may be delivered again. Only one subscription can use a name at a time.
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

    /** Returns the name of the stream. */
    public String stream() {
        return stream;
    }

    /** Returns the filter that {@link #filter(Filter)} set, if any. */
    public Optional<Filter> filter() {
        return Optional.ofNullable(filter);
    }

    /** Returns the start time that {@link #since} set, if any. */
    public Optional<Instant> startTime() {
        return Optional.ofNullable(startTime);
    }

    /** Returns the stop time that {@link #until} set, if any. */
    public Optional<Instant> stopTime() {
        return Optional.ofNullable(stopTime);
    }

    /** Returns the position that {@link #after} set, if any. */
    public Optional<Position> startPosition() {
        return Optional.ofNullable(startPosition);
    }

    /** Returns the name that {@link #durable} set, if any. */
    public Optional<String> durableName() {
        return Optional.ofNullable(durableName);
    }

    /** Returns true unless {@link #replayOnly} was called. */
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
