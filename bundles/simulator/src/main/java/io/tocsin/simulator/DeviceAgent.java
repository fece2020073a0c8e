package io.tocsin.simulator;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;

/**
 * A device's NETCONF agent, which owns its replay log, datastore and sessions. All of them may only be used under the
 * agent's lock, that is, inside {@link #run} or {@link #get}.
 */
final class DeviceAgent {
    private static final int MAX_RECORDED_REQUESTS = 100;
    private static final int FLOOD_BATCH = 128;
    private static final int MAX_FLOOD_LAG = 16 * FLOOD_BATCH;

    private final DeviceProfile profile;
    private final ScheduledExecutorService workers;
    private final ReplayLog log;
    private final LiveEventBuffer liveEvents = new LiveEventBuffer(this::slowestCursor);
    private final Map<QName, Element> datastore = new LinkedHashMap<>();
    private final List<AgentSession> sessions = new ArrayList<>();
    private final Deque<String> requests = new ArrayDeque<>();
    private Duration clockOffset = Duration.ZERO;
    private long lastId;
    private long alarmCount;
    private long floodRemaining;
    private CompletableFuture<Void> floodDone = new CompletableFuture<>();
    private Optional<ReplayCut> replayCut = Optional.empty();
    private volatile boolean muted;

    /** A cut of the link that is to happen once a replay has sent this many events. */
    private record ReplayCut(int afterEvents, Runnable action) {}

    DeviceAgent(DeviceProfile profile, ScheduledExecutorService workers) {
        this.profile = profile;
        this.workers = workers;
        log = new ReplayLog(profile);
    }

    synchronized void run(Runnable task) {
        task.run();
    }

    synchronized <T> T get(Supplier<T> task) {
        return task.get();
    }

    /** Runs a task after a delay, on a shared thread and without the agent's lock. */
    @SuppressWarnings("FutureReturnValueIgnored")
    void runLater(long nanos, Runnable task) {
        schedule(nanos, task);
    }

    Future<?> schedule(long nanos, Runnable task) {
        return workers.schedule(task, nanos, TimeUnit.NANOSECONDS);
    }

    DeviceProfile profile() {
        return profile;
    }

    ReplayLog log() {
        return log;
    }

    LiveEventBuffer liveEvents() {
        return liveEvents;
    }

    /** Returns the top-level nodes of the datastore by name. */
    Map<QName, Element> datastore() {
        return datastore;
    }

    List<AgentSession> sessions() {
        return sessions;
    }

    Stream<DeviceSubscription> subscriptions() {
        return sessions.stream().flatMap(session -> session.subscriptions().stream());
    }

    Instant now() {
        return profile.clock().instant().plus(clockOffset);
    }

    void stepClock(Duration step) {
        clockOffset = clockOffset.plus(step);
        wakeAll();
    }

    /** Returns a new id for a session or a subscription. */
    long nextId() {
        return ++lastId;
    }

    void recordRequest(String request) {
        if (requests.size() == MAX_RECORDED_REQUESTS) {
            requests.remove();
        }
        requests.add(request);
    }

    List<String> requests() {
        return List.copyOf(requests);
    }

    void mute(boolean silent) {
        muted = silent;
    }

    boolean isMuted() {
        return muted;
    }

    void scheduleReplayCut(int afterEvents, Runnable action) {
        replayCut = Optional.of(new ReplayCut(afterEvents, action));
    }

    /** Returns the scheduled cut, once only, if it is due for a replay that has sent this many events. */
    Optional<Runnable> takeReplayCut(int replayedEvents) {
        Optional<ReplayCut> due = replayCut.filter(cut -> replayedEvents >= cut.afterEvents());
        if (due.isPresent()) {
            replayCut = Optional.empty();
        }
        return due.map(ReplayCut::action);
    }

    void emit(DeviceEvent event) {
        append(event);
        wakeAll();
    }

    private void append(DeviceEvent event) {
        log.append(event);
        liveEvents.append(event);
    }

    void emitAlarms(int count) {
        Instant time = now();
        byte[] start = AlarmGenerator.start(time);
        for (int i = 0; i < count; i++) {
            long sequence = ++alarmCount;
            append(new DeviceEvent(
                    SimulatedDevice.DEFAULT_STREAM,
                    AlarmGenerator.typeOf(sequence),
                    time,
                    () -> AlarmGenerator.render(start, sequence),
                    false));
        }
        wakeAll();
    }

    long alarmCount() {
        return alarmCount;
    }

    CompletableFuture<Void> flood(long count) {
        if (count <= 0) {
            return CompletableFuture.completedFuture(null);
        }
        if (floodRemaining == 0) {
            floodDone = new CompletableFuture<>();
        }
        floodRemaining += count;
        wakeAll();
        return floodDone;
    }

    /**
     * Emits the next batch of a flood, for a subscriber that has sent everything. Returns false if there is no flood,
     * or if another subscriber is too far behind.
     */
    boolean continueFlood() {
        if (floodRemaining == 0 || liveEvents.head() - slowestCursor() > MAX_FLOOD_LAG) {
            return false;
        }
        int step = (int) Math.min(floodRemaining, FLOOD_BATCH);
        floodRemaining -= step;
        emitAlarms(step);
        if (floodRemaining == 0) {
            CompletableFuture<Void> done = floodDone;
            runLater(0, () -> done.complete(null));
        }
        return true;
    }

    void wakeAll() {
        sessions.forEach(AgentSession::wake);
    }

    private long slowestCursor() {
        return subscriptions().mapToLong(DeviceSubscription::cursor).min().orElse(Long.MAX_VALUE);
    }
}
