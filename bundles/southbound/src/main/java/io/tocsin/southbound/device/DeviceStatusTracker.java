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

/** Sums up a device's feeds as one state, and logs its changes. Written on its strand, and read from anywhere. */
final class DeviceStatusTracker {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceStatusTracker.class);
    private static final int LINES_A_MINUTE = 6;
    private static final String IDLE = "nothing to subscribe to: streams is empty, and no push file names this device";

    private record Shown(
            State state, Instant since, Optional<String> error, String owner, List<DeviceStatus.Feed> feeds) {}

    private final DeviceSettings settings;
    private final Clock clock;
    private final DeviceCounters tally = new DeviceCounters();
    private final RateLimit lines = new RateLimit(LINES_A_MINUTE);
    private volatile Shown shown;

    DeviceStatusTracker(DeviceSettings settings, Clock clock) {
        this.settings = settings;
        this.clock = clock;
        this.shown = new Shown(State.CONNECTING, clock.instant(), Optional.empty(), "", List.of());
    }

    DeviceCounters tally() {
        return tally;
    }

    DeviceStatus status() {
        Shown now = shown;
        return new DeviceStatus(
                settings.name(),
                settings.endpoint().address(),
                now.state(),
                now.since(),
                now.error(),
                now.owner(),
                now.feeds(),
                tally.publishedLastEvent(),
                tally.published());
    }

    void standby(String owner) {
        show(State.STANDBY, Optional.empty(), owner, List.of());
    }

    void logFailed(String error) {
        show(State.FAILED, Optional.of(error), shown.owner(), List.of());
    }

    /**
     * Says whether the state is one for the device's stream to hear of. It stays {@code failed} during retries, so that
     * a device that is down makes one event.
     *
     * @param asking whether a feed is asking for its subscription now
     */
    boolean collecting(String owner, List<DeviceStatus.Feed> feeds, boolean asking, boolean awaitsCall) {
        Optional<String> error = feeds.isEmpty() ? Optional.of(IDLE) : errorOf(feeds);
        State state;
        if (feeds.stream().anyMatch(DeviceStatus.Feed::subscribed)) {
            state = asking ? shown.state() : State.SUBSCRIBED;
        } else if (awaitsCall || feeds.isEmpty()) {
            state = State.WAITING;
        } else {
            state = error.isPresent() ? State.FAILED : State.CONNECTING;
        }
        return show(state, error, owner, feeds) && state != State.CONNECTING;
    }

    private boolean show(State state, Optional<String> error, String owner, List<DeviceStatus.Feed> feeds) {
        Shown before = shown;
        Instant now = clock.instant();
        boolean moved = state != before.state();
        shown = new Shown(state, moved ? now : before.since(), error, owner, feeds);
        if ((moved || (error.isPresent() && !error.equals(before.error()))) && lines.take(now)) {
            String line = "Device " + Texts.printable(settings.name()) + " is "
                    + state.name().toLowerCase(Locale.ROOT);
            error.ifPresentOrElse(cause -> LOG.warn("{}: {}", line, cause), () -> LOG.info("{}", line));
        }
        return moved;
    }

    /** One cause that all feeds have is the device's; else each is named after its feed. */
    private static Optional<String> errorOf(List<DeviceStatus.Feed> feeds) {
        if (feeds.stream().map(DeviceStatus.Feed::error).distinct().count() == 1) {
            return feeds.get(0).error();
        }
        return Optional.of(feeds.stream()
                .flatMap(feed -> feed.error().map(cause -> Texts.printable(feed.name()) + ": " + cause).stream())
                .collect(Collectors.joining("; ")));
    }
}
