package io.tocsin.southbound.netconf;

import io.tocsin.southbound.resume.ResumeTracker;
import io.tocsin.southbound.settings.DeviceSettings;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;

/** One of a device's event streams. */
public final class StreamSource implements SubscriptionSource {
    private static final int STATE_CHANGES_REMEMBERED = 16;

    private final String name;
    private final DeviceSettings settings;
    private final ResumeTracker tracker;
    private final Deque<Integer> stateChanges = new ArrayDeque<>();

    public StreamSource(String name, DeviceSettings settings, ResumeTracker tracker) {
        this.name = name;
        this.settings = settings;
        this.tracker = tracker;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public ClientSession open(Instant now, ClientSession.Output output) {
        return new StreamSession(this, tracker, now, output);
    }

    @Override
    public Optional<String> checkpoint() {
        return tracker.checkpoint();
    }

    DeviceSettings settings() {
        return settings;
    }

    boolean isFirstSight(int stateChange) {
        if (stateChanges.contains(stateChange)) {
            return false;
        }
        if (stateChanges.size() == STATE_CHANGES_REMEMBERED) {
            stateChanges.remove();
        }
        return stateChanges.add(stateChange);
    }
}
