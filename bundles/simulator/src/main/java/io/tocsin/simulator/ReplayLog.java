package io.tocsin.simulator;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Holds the events that a device can replay, and decides which of them a replay has and in what order. */
final class ReplayLog {
    private static final String ALL_MODULES = "";

    private final DeviceProfile profile;
    private final boolean byModule;
    private final Random random;

    /** The logs by module name, or a single log under {@link #ALL_MODULES}. */
    private final Map<String, Deque<DeviceEvent>> logs = new TreeMap<>();

    private Instant creationTime;
    private Optional<Instant> agedTime = Optional.empty();

    ReplayLog(DeviceProfile profile) {
        this.profile = profile;
        byModule = profile.has(Quirk.REPLAY_BY_MODULE);
        random = new Random(profile.replay().seed());
        creationTime = profile.clock().instant();
    }

    void append(DeviceEvent event) {
        if (profile.replay().modulesWithoutReplay().contains(event.module())) {
            return;
        }
        Deque<DeviceEvent> log =
                logs.computeIfAbsent(byModule ? event.module() : ALL_MODULES, unused -> new ArrayDeque<>());
        log.add(event);
        if (log.size() > profile.replay().capacity()) {
            Instant dropped = log.remove().time();
            // One time stands for the logs of all modules, so it has to be the latest of theirs.
            if (!byModule || agedTime.filter(dropped::isBefore).isEmpty()) {
                agedTime = Optional.of(dropped);
            }
        }
    }

    /** Empties the log, as a loss of power does. */
    void reset(Instant now) {
        logs.values().forEach(Deque::clear);
        creationTime = now;
        agedTime = Optional.empty();
    }

    /** Returns the events that the device replays when it is asked to start at this time, in the order of sending. */
    List<DeviceEvent> replayFrom(Instant startTime) {
        if (profile.has(Quirk.IGNORES_START_TIME)) {
            return List.of();
        }
        boolean wholeLog = profile.has(Quirk.REPLAYS_WHOLE_LOG);
        List<DeviceEvent> replay = new ArrayList<>();
        events().filter(event -> wholeLog || !event.time().isBefore(startTime)).forEach(replay::add);
        if (profile.has(Quirk.REPLAY_IN_ANY_ORDER)) {
            Collections.shuffle(replay, random);
        }
        return replay;
    }

    /** Returns the modules that have a stream of their own: those with their own log, and those without replay. */
    Set<String> moduleStreams() {
        Set<String> modules = new TreeSet<>(logs.keySet());
        modules.remove(ALL_MODULES);
        modules.addAll(profile.replay().modulesWithoutReplay());
        modules.removeAll(profile.streams());
        return modules;
    }

    /** Returns the time that the device gives as the creation time of a stream's log, if it gives one. */
    Optional<Instant> creationTime(String stream) {
        if (!profile.has(Quirk.CREATION_TIME_OF_EARLIEST_EVENT)) {
            return Optional.of(creationTime);
        }
        return events().filter(event -> event.isIn(stream))
                .map(DeviceEvent::time)
                .min(Comparator.naturalOrder());
    }

    /** Returns the time of the last event that aged out of the log. */
    Optional<Instant> agedTime() {
        return agedTime;
    }

    private Stream<DeviceEvent> events() {
        return logs.values().stream().flatMap(Deque::stream);
    }
}
