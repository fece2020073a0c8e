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

/** A device's NETCONF agent: its log, datastore and sessions. All of them are used under {@link #run} alone. */
final class DeviceAgent {
    private static final int REMEMBERED_REQUESTS = 100;
    private static final int FLOOD_STEP = 128;
    private static final int FLOOD_LEAD = 16 * FLOOD_STEP;

    private final DeviceProfile profile;
    private final ScheduledExecutorService workers;
    private final ReplayLog log;
    private final LiveEventBuffer liveEvents = new LiveEventBuffer(this::slowestCursor);
    private final Map<QName, Element> datastore = new LinkedHashMap<>();
    private final List<AgentSession> sessions = new ArrayList<>();
    private final Deque<String> requests = new ArrayDeque<>();
    private Duration clockOffset = Duration.ZERO;
    private long lastId;
    private long alarms;
    private long floodLeft;
    private CompletableFuture<Void> flooded = new CompletableFuture<>();
    private Optional<ReplayCut> replayCut = Optional.empty();
    private volatile boolean muted;

    /** A cut of the link that is to happen once a replay has sent this many events. */
    private record ReplayCut(int afterEvents, Runnable action) {}

    DeviceAgent(DeviceProfile profile, ScheduledExecutorService workers) {
        this.profile = profile;
        this.workers = workers;
        log = new ReplayLog(profile);
    }

    synchronized void run(Runnable work) {
        work.run();
    }

    synchronized <T> T get(Supplier<T> work) {
        return work.get();
    }

    /** Runs on a shared thread, without the lock. */
    @SuppressWarnings("FutureReturnValueIgnored")
    void later(long nanos, Runnable work) {
        timer(nanos, work);
    }

    Future<?> timer(long nanos, Runnable work) {
        return workers.schedule(work, nanos, TimeUnit.NANOSECONDS);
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

    /** The top-level nodes. */
    Map<QName, Element> datastore() {
        return datastore;
    }

    List<AgentSession> sessions() {
        return sessions;
    }

    Stream<DeviceSubscription> feeds() {
        return sessions.stream().flatMap(session -> session.feeds().stream());
    }

    Instant now() {
        return profile.clock().instant().plus(clockOffset);
    }

    void stepClock(Duration step) {
        clockOffset = clockOffset.plus(step);
        wakeAll();
    }

    /** For a session or a subscription. */
    long nextId() {
        return ++lastId;
    }

    void remember(String request) {
        if (requests.size() == REMEMBERED_REQUESTS) {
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
            long sequence = ++alarms;
            append(new DeviceEvent(
                    SimulatedDevice.DEFAULT_STREAM,
                    AlarmGenerator.typeOf(sequence),
                    time,
                    () -> AlarmGenerator.render(start, sequence),
                    false));
        }
        wakeAll();
    }

    long alarms() {
        return alarms;
    }

    CompletableFuture<Void> flood(long count) {
        if (count <= 0) {
            return CompletableFuture.completedFuture(null);
        }
        if (floodLeft == 0) {
            flooded = new CompletableFuture<>();
        }
        floodLeft += count;
        wakeAll();
        return flooded;
    }

    /** Lets a flood go on, for a subscriber that has had everything. False if there is none, or another lags. */
    boolean continueFlood() {
        if (floodLeft == 0 || liveEvents.head() - slowestCursor() > FLOOD_LEAD) {
            return false;
        }
        int step = (int) Math.min(floodLeft, FLOOD_STEP);
        floodLeft -= step;
        emitAlarms(step);
        if (floodLeft == 0) {
            CompletableFuture<Void> done = flooded;
            later(0, () -> done.complete(null));
        }
        return true;
    }

    void wakeAll() {
        sessions.forEach(AgentSession::wake);
    }

    private long slowestCursor() {
        return feeds().mapToLong(DeviceSubscription::cursor).min().orElse(Long.MAX_VALUE);
    }
}
