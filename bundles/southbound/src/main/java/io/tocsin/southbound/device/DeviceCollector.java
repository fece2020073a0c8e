package io.tocsin.southbound.device;

import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.protocol.event.TocsinEvents;
import io.tocsin.runtime.Backoff;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.southbound.netconf.DeviceWorkarounds;
import io.tocsin.southbound.netconf.PushSource;
import io.tocsin.southbound.netconf.SessionEnd;
import io.tocsin.southbound.netconf.StreamSource;
import io.tocsin.southbound.resume.ResumeTracker;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.settings.PushSettings;
import io.tocsin.southbound.ssh.ConnectionFailure;
import io.tocsin.southbound.ssh.DeviceHostKey;
import io.tocsin.southbound.ssh.SshConnection;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;

/**
 * Holds a device's subscriptions and decides which connection carries each. It exists for as long as the log grants the
 * device to this node, and is used on the device's executor.
 */
final class DeviceCollector implements BatchingLogWriter.Listener {
    private static final Random JITTER = new Random();

    /** A subscription returns to the main connection when one of its own has failed this often. */
    private static final int MAX_EXTRA_CONNECTION_FAILURES = 8;

    private final CollectorContext context;
    private final DeviceSettings settings;
    private final SerialExecutor executor;
    private final DeviceStatusTracker statusTracker;
    private final BatchingLogWriter logWriter;
    private final String owner;
    private final DeviceWorkarounds workarounds;
    private final DeviceAnnouncer announcer;
    private final List<SubscriptionKeeper> subscriptions = new ArrayList<>();
    private final ConnectionKeeper mainConnection;
    private final List<ConnectionKeeper> connections = new ArrayList<>();
    private boolean paused;
    private int lookups;
    private volatile boolean stopped;

    DeviceCollector(
            CollectorContext context,
            DeviceSettings settings,
            SerialExecutor executor,
            DeviceStatusTracker statusTracker,
            DeviceWorkarounds workarounds,
            SourceWriter writer) {
        this.context = context;
        this.settings = settings;
        this.executor = executor;
        this.statusTracker = statusTracker;
        this.workarounds = workarounds;
        this.announcer = new DeviceAnnouncer(
                context.requests(), settings, new RequestConnection(context, settings, workarounds, executor));
        this.logWriter = new BatchingLogWriter(context, writer, statusTracker.counters(), this);
        this.owner = writer.owner();
        this.mainConnection = new ConnectionKeeper(context, settings, this);
        connections.add(mainConnection);
        for (String stream : settings.streams()) {
            FeedLog log = new FeedLog(context, settings, stream, this, logWriter, statusTracker.counters());
            ResumeTracker tracker = new ResumeTracker(writer.checkpoint(stream), settings.backfill(), log);
            add(new SubscriptionKeeper(new StreamSource(stream, settings, tracker), this));
        }
    }

    /** Starts and ends push subscriptions until exactly these are running. Unchanged ones are not disturbed. */
    void push(List<PushSettings> wanted) {
        List<PushSettings> missing = new ArrayList<>(wanted);
        for (SubscriptionKeeper subscription : List.copyOf(subscriptions)) {
            if (subscription.source() instanceof PushSource running && !missing.remove(running.push())) {
                subscriptions.remove(subscription);
                detach(subscription, "the subscription is no longer configured");
            }
        }
        for (PushSettings push : missing) {
            String name = push.feedName();
            add(new SubscriptionKeeper(new PushSource(push, settings, update -> logWriter.add(update, name)), this));
        }
        updateStatus();
    }

    /** Returns the listener that takes over a connection when the device calls home. */
    SshConnection.Listener callHomeTarget() {
        return mainConnection;
    }

    void adopt(SshConnection call, DeviceHostKey key) {
        if (stopped) {
            call.close();
        } else {
            boolean replacesCall = mainConnection.hasConnection();
            announcer.subscriptionLost();
            mainConnection.adopt(call, key);
            // After a call that failed, the device stays waiting, with that error, until this call has an outcome.
            if (replacesCall || statusTracker.status().error().isEmpty()) {
                updateStatus();
            }
        }
    }

    void stop() {
        stopped = true;
        announcer.stop();
        connections.forEach(each -> each.close("stopped"));
    }

    SerialExecutor executor() {
        return executor;
    }

    CollectorContext context() {
        return context;
    }

    DeviceSettings settings() {
        return settings;
    }

    DeviceWorkarounds workarounds() {
        return workarounds;
    }

    DeviceAnnouncer announcer() {
        return announcer;
    }

    void retryRefusedLogins() {
        connections.forEach(ConnectionKeeper::retryRefusedLogin);
    }

    Instant now() {
        return context.clock().instant();
    }

    Backoff newBackoff() {
        return new Backoff(settings.maxReconnectDelay(), JITTER);
    }

    boolean isPaused() {
        return paused || lookups > 0;
    }

    /** Any thread may ask. */
    boolean isStopped() {
        return stopped;
    }

    /** Returns why the log is not writing what this device has sent, if it is not. Any thread may ask. */
    Optional<String> logProblem() {
        return logWriter.hasBacklog() ? context.log().status().problem() : Optional.empty();
    }

    /** A feed has to read the log before it can go on. Nothing is read from the device meanwhile. */
    void lookupStarted() {
        lookups++;
    }

    void lookupEnded(Runnable outcome) {
        lookups--;
        if (!stopped) {
            outcome.run();
            if (mayContinueReading()) {
                connections.forEach(ConnectionKeeper::resumeReading);
            }
        }
    }

    boolean mayContinueReading() {
        flush();
        boolean lagging = logWriter.isLagging();
        paused |= lagging;
        return !lagging && lookups == 0;
    }

    void flush() {
        Map<String, String> checkpoints = new HashMap<>();
        for (SubscriptionKeeper subscription : subscriptions) {
            subscription
                    .source()
                    .checkpoint()
                    .ifPresent(text -> checkpoints.put(subscription.source().name(), text));
        }
        logWriter.flush(checkpoints);
    }

    void loggedIn(boolean again) {
        statusTracker.counters().reconnects += again ? 1 : 0;
    }

    void subscribed(SubscriptionKeeper subscription) {
        keeperOf(subscription).subscriptionAccepted();
        announcer.subscriptionAccepted();
        updateStatus();
    }

    /**
     * Handles a session that has failed on a connection that may still stand. On some devices, closing one channel now
     * and then corrupts the connection. A subscription that fails beside others therefore moves to a connection of its
     * own, which also serves a device that allows only one channel or one subscription on each.
     *
     * @param again whether the subscription's previous session failed on this connection too
     */
    void failed(SubscriptionKeeper subscription, SessionEnd sessionEnd, boolean helloReceived, boolean again) {
        ConnectionKeeper keeper = keeperOf(subscription);
        boolean sharesConnection = keeper.subscriptions().stream().anyMatch(SubscriptionKeeper::hasChannel);
        if (!helloReceived && !sharesConnection) {
            keeper.failed(new ConnectionFailure(sessionEnd.reason(), ""));
            return;
        }
        // A single lost channel is usually the first sign that the whole connection is going.
        boolean disturbs = sharesConnection && (!helloReceived || again || sessionEnd.kind() != SessionEnd.Kind.LOST);
        if (disturbs && !settings.endpoint().callsHome()) {
            detach(subscription, subscription.status().error().orElse(sessionEnd.reason()));
            ConnectionKeeper separate = new ConnectionKeeper(context, settings, this);
            connections.add(separate);
            separate.add(subscription);
        } else if (disturbs && sessionEnd.kind() == SessionEnd.Kind.REFUSED) {
            subscription.retrySlowly();
        }
        updateStatus();
    }

    /** Handles a failed connection. If the device seems to allow only one, the subscriptions of another move back. */
    void connectionFailed(ConnectionKeeper connection) {
        if (mainConnection.isLoggedIn() && connection.failuresSinceLogin() >= MAX_EXTRA_CONNECTION_FAILURES) {
            for (SubscriptionKeeper subscription : List.copyOf(connection.subscriptions())) {
                detach(subscription, subscription.status().error().orElse(""));
                mainConnection.add(subscription);
            }
        }
        updateStatus();
    }

    void updateStatus() {
        if (stopped) {
            return;
        }
        boolean awaitsCall = settings.endpoint().callsHome() && !mainConnection.hasConnection();
        boolean requesting = subscriptions.stream().anyMatch(SubscriptionKeeper::isRequesting);
        if (!requesting) {
            announcer.subscriptionsSettled(mainConnection.connection());
        }
        if (statusTracker.collecting(
                owner, subscriptions.stream().map(SubscriptionKeeper::status).toList(), requesting, awaitsCall)) {
            DeviceStatus status = statusTracker.status();
            logWriter.add(
                    TocsinEvents.deviceState(now(), status.state().name().toLowerCase(Locale.ROOT), status.error()));
        }
        flush();
    }

    @Override
    public void eventReceived(LogEntry event) {
        announcer.eventReceived(event);
    }

    @Override
    public void caughtUp() {
        executor.execute(() -> {
            paused = false;
            connections.forEach(ConnectionKeeper::resume);
        });
    }

    /**
     * Stops collecting. After a failed append the log withdraws its grant. If it grants the device again, a new
     * collector resumes from the stored checkpoints.
     */
    @Override
    public void failed(Throwable cause) {
        executor.execute(() -> {
            if (!stopped) {
                stop();
                statusTracker.logFailed(ConnectionFailure.of("the log refused the device's events", cause, "")
                        .getMessage());
            }
        });
    }

    private void add(SubscriptionKeeper subscription) {
        subscriptions.add(subscription);
        if (!stopped) {
            mainConnection.add(subscription);
        }
    }

    private void detach(SubscriptionKeeper subscription, String reason) {
        ConnectionKeeper keeper = keeperOf(subscription);
        keeper.remove(subscription, reason);
        if (!keeper.equals(mainConnection)) {
            connections.remove(keeper);
        }
    }

    private ConnectionKeeper keeperOf(SubscriptionKeeper subscription) {
        return connections.stream()
                .filter(each -> each.subscriptions().contains(subscription))
                .findFirst()
                .orElse(mainConnection);
    }
}
