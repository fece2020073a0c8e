package io.tocsin.southbound.device;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceStatus.State;
import io.tocsin.internal.text.Texts;
import io.tocsin.runtime.RateLimit;
import io.tocsin.southbound.settings.DeviceSettings;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Derives a device's state and error from those of its subscriptions, and logs the changes. It is updated on the
 * device's executor, and may be read from any thread.
 */
final class DeviceStatusTracker {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceStatusTracker.class);
    private static final int MAX_LOG_LINES_PER_MINUTE = 6;
    private static final String NOTHING_TO_SUBSCRIBE_TO =
            "nothing to subscribe to: streams is empty, and no push file names this device";

    private record Snapshot(
            State state, Instant since, Optional<String> error, String owner, List<DeviceStatus.Feed> feeds) {}

    private final DeviceSettings settings;
    private final Clock clock;
    private final DeviceCounters counters = new DeviceCounters();
    private final RateLimit logRateLimit = new RateLimit(MAX_LOG_LINES_PER_MINUTE);
    private volatile Snapshot snapshot;

    DeviceStatusTracker(DeviceSettings settings, Clock clock) {
        this.settings = settings;
        this.clock = clock;
        this.snapshot = new Snapshot(State.CONNECTING, clock.instant(), Optional.empty(), "", List.of());
    }

    DeviceCounters counters() {
        return counters;
    }

    DeviceStatus status() {
        return status(Optional.empty());
    }

    /** A device whose events wait for a log that cannot write is failed, although its subscription stands. */
    DeviceStatus status(Optional<String> logProblem) {
        Snapshot now = snapshot;
        boolean stalled = now.state() == State.SUBSCRIBED && logProblem.isPresent();
        return new DeviceStatus(
                settings.name(),
                settings.endpoint().address(),
                stalled ? State.FAILED : now.state(),
                now.since(),
                stalled ? logProblem.map(problem -> "its events wait for the log: " + problem) : now.error(),
                now.owner(),
                now.feeds(),
                counters.publishedLastEvent(),
                counters.published());
    }

    void standby(String owner) {
        update(State.STANDBY, Optional.empty(), owner, List.of());
    }

    void logFailed(String error) {
        update(State.FAILED, Optional.of(error), snapshot.owner(), List.of());
    }

    /**
     * Updates the status, and returns whether a {@code device-state} event should be stored. The state stays {@code
     * failed} during retries, so a device that is down causes only one event.
     *
     * @param requesting whether any subscription is being requested right now
     */
    boolean collecting(String owner, List<DeviceStatus.Feed> feeds, boolean requesting, boolean awaitsCall) {
        Optional<String> error = feeds.isEmpty() ? Optional.of(NOTHING_TO_SUBSCRIBE_TO) : errorOf(feeds);
        State state;
        if (feeds.stream().anyMatch(DeviceStatus.Feed::subscribed)) {
            state = requesting ? snapshot.state() : State.SUBSCRIBED;
        } else if (awaitsCall || feeds.isEmpty()) {
            state = State.WAITING;
        } else {
            state = error.isPresent() ? State.FAILED : State.CONNECTING;
        }
        return update(state, error, owner, feeds) && state != State.CONNECTING;
    }

    private boolean update(State state, Optional<String> error, String owner, List<DeviceStatus.Feed> feeds) {
        Snapshot before = snapshot;
        Instant now = clock.instant();
        boolean stateChanged = state != before.state();
        snapshot = new Snapshot(state, stateChanged ? now : before.since(), error, owner, feeds);
        if ((stateChanged || (error.isPresent() && !error.equals(before.error()))) && logRateLimit.take(now)) {
            String line = "Device " + Texts.printable(settings.name()) + " is "
                    + state.name().toLowerCase(Locale.ROOT);
            error.ifPresentOrElse(cause -> LOG.warn("{}: {}", line, cause), () -> LOG.info("{}", line));
        }
        return stateChanged;
    }

    /** Returns the error that all subscriptions share, or else each error after the name of its subscription. */
    private static Optional<String> errorOf(List<DeviceStatus.Feed> feeds) {
        if (feeds.stream().map(DeviceStatus.Feed::error).distinct().count() == 1) {
            return feeds.get(0).error();
        }
        return Optional.of(feeds.stream()
                .flatMap(feed -> feed.error().map(cause -> Texts.printable(feed.name()) + ": " + cause).stream())
                .collect(Collectors.joining("; ")));
    }
}
