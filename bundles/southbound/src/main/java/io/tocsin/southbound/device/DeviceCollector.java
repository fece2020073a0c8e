package io.tocsin.southbound.device;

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
import java.util.Random;

/** A device's feeds and connections, for as long as the log grants this node the device. Used on its strand. */
final class DeviceCollector implements BatchingLogWriter.Listener {
    private static final Random JITTER = new Random();

    /** A subscription returns to the main connection when one of its own has failed this often. */
    private static final int MAX_EXTRA_CONNECTION_FAILURES = 8;

    private final CollectorContext shared;
    private final DeviceSettings settings;
    private final SerialExecutor strand;
    private final DeviceStatusTracker board;
    private final BatchingLogWriter journal;
    private final String owner;
    private final DeviceWorkarounds workarounds;
    private final List<SubscriptionKeeper> feeds = new ArrayList<>();
    private final ConnectionKeeper main;
    private final List<ConnectionKeeper> connections = new ArrayList<>();
    private boolean paused;
    private int lookups;
    private volatile boolean stopped;

    DeviceCollector(
            CollectorContext shared,
            DeviceSettings settings,
            SerialExecutor strand,
            DeviceStatusTracker board,
            DeviceWorkarounds workarounds,
            SourceWriter writer) {
        this.shared = shared;
        this.settings = settings;
        this.strand = strand;
        this.board = board;
        this.workarounds = workarounds;
        this.journal = new BatchingLogWriter(shared, writer, board.tally(), this);
        this.owner = writer.owner();
        this.main = new ConnectionKeeper(shared, settings, this);
        connections.add(main);
        for (String stream : settings.streams()) {
            FeedLog log = new FeedLog(shared, settings, stream, this, journal, board.tally());
            ResumeTracker tracker = new ResumeTracker(writer.checkpoint(stream), settings.backfill(), log);
            add(new SubscriptionKeeper(new StreamSource(stream, settings, tracker), this));
        }
    }

    /** Starts and ends push subscriptions until they are these. Others are not disturbed. */
    void push(List<PushSettings> wanted) {
        List<PushSettings> missing = new ArrayList<>(wanted);
        for (SubscriptionKeeper feed : List.copyOf(feeds)) {
            if (feed.source() instanceof PushSource running && !missing.remove(running.push())) {
                feeds.remove(feed);
                leave(feed, "the subscription is no longer configured");
            }
        }
        for (PushSettings push : missing) {
            String name = push.feedName();
            add(new SubscriptionKeeper(new PushSource(push, settings, update -> journal.add(update, name)), this));
        }
        changed();
    }

    /** Who gets a call home. */
    SshConnection.Listener callee() {
        return main;
    }

    void adopt(SshConnection call, DeviceHostKey key) {
        if (stopped) {
            call.close();
        } else {
            boolean replacesCall = main.hasLink();
            main.adopt(call, key);
            // After a call that failed, the device stays waiting, with that error, until this call has an outcome.
            if (replacesCall || board.status().error().isEmpty()) {
                changed();
            }
        }
    }

    void stop() {
        stopped = true;
        connections.forEach(connection -> connection.close("stopped"));
    }

    SerialExecutor strand() {
        return strand;
    }

    CollectorContext shared() {
        return shared;
    }

    DeviceSettings settings() {
        return settings;
    }

    DeviceWorkarounds workarounds() {
        return workarounds;
    }

    void retryRefusedLogins() {
        connections.forEach(ConnectionKeeper::retryRefusedLogin);
    }

    Instant now() {
        return shared.clock().instant();
    }

    Backoff newBackoff() {
        return new Backoff(settings.longestPause(), JITTER);
    }

    boolean isPaused() {
        return paused || lookups > 0;
    }

    /** Any thread may ask. */
    boolean isStopped() {
        return stopped;
    }

    /** A feed has to read the log before it can go on. Nothing is read from the device meanwhile. */
    void lookupStarted() {
        lookups++;
    }

    void lookupEnded(Runnable outcome) {
        lookups--;
        if (!stopped) {
            outcome.run();
            if (mayReadOn()) {
                connections.forEach(ConnectionKeeper::resumeReading);
            }
        }
    }

    boolean mayReadOn() {
        flush();
        boolean lagging = journal.isLagging();
        paused |= lagging;
        return !lagging && lookups == 0;
    }

    void flush() {
        Map<String, String> checkpoints = new HashMap<>();
        for (SubscriptionKeeper feed : feeds) {
            feed.source()
                    .checkpoint()
                    .ifPresent(text -> checkpoints.put(feed.source().name(), text));
        }
        journal.flush(checkpoints);
    }

    void loggedIn(boolean again) {
        board.tally().reconnects += again ? 1 : 0;
    }

    void subscribed(SubscriptionKeeper feed) {
        carrierOf(feed).proved();
        changed();
    }

    /**
     * Handles a session that has failed on a connection that may still stand. On some devices, closing one channel now
     * and then corrupts the connection. A subscription that fails beside others therefore moves to a connection of its
     * own, which also serves a device that allows only one channel or one subscription on each.
     *
     * @param again whether the subscription's previous session failed on this connection too
     */
    void failed(SubscriptionKeeper feed, SessionEnd ending, boolean greeted, boolean again) {
        ConnectionKeeper carrier = carrierOf(feed);
        boolean inCompany = carrier.feeds().stream().anyMatch(SubscriptionKeeper::hasChannel);
        if (!greeted && !inCompany) {
            carrier.failed(new ConnectionFailure(ending.reason(), ""));
            return;
        }
        // A single lost channel is usually the first sign that the whole connection is going.
        boolean disturbs = inCompany && (!greeted || again || ending.kind() != SessionEnd.Kind.LOST);
        if (disturbs && !settings.endpoint().callsHome()) {
            leave(feed, feed.status().error().orElse(ending.reason()));
            ConnectionKeeper own = new ConnectionKeeper(shared, settings, this);
            connections.add(own);
            own.add(feed);
        } else if (disturbs && ending.kind() == SessionEnd.Kind.REFUSED) {
            feed.retrySlowly();
        }
        changed();
    }

    /** Handles a failed connection. If the device seems to allow only one, the subscriptions of another move back. */
    void connectionFailed(ConnectionKeeper connection) {
        if (main.isLoggedIn() && connection.failuresSinceLogin() >= MAX_EXTRA_CONNECTION_FAILURES) {
            for (SubscriptionKeeper feed : List.copyOf(connection.feeds())) {
                leave(feed, feed.status().error().orElse(""));
                main.add(feed);
            }
        }
        changed();
    }

    void changed() {
        if (stopped) {
            return;
        }
        boolean awaitsCall = settings.endpoint().callsHome() && !main.hasLink();
        boolean asking = feeds.stream().anyMatch(SubscriptionKeeper::isAsking);
        if (board.collecting(
                owner, feeds.stream().map(SubscriptionKeeper::status).toList(), asking, awaitsCall)) {
            DeviceStatus status = board.status();
            journal.add(
                    TocsinEvents.deviceState(now(), status.state().name().toLowerCase(Locale.ROOT), status.error()));
        }
        flush();
    }

    @Override
    public void caughtUp() {
        strand.execute(() -> {
            paused = false;
            connections.forEach(ConnectionKeeper::resume);
        });
    }

    /** The log follows a failed append with a denial, and perhaps a new grant, which starts from its checkpoints. */
    @Override
    public void failed(Throwable cause) {
        strand.execute(() -> {
            if (!stopped) {
                stop();
                board.logFailed(ConnectionFailure.of("the log refused the device's events", cause, "")
                        .getMessage());
            }
        });
    }

    private void add(SubscriptionKeeper feed) {
        feeds.add(feed);
        if (!stopped) {
            main.add(feed);
        }
    }

    private void leave(SubscriptionKeeper feed, String reason) {
        ConnectionKeeper carrier = carrierOf(feed);
        carrier.remove(feed, reason);
        if (!carrier.equals(main)) {
            connections.remove(carrier);
        }
    }

    private ConnectionKeeper carrierOf(SubscriptionKeeper feed) {
        return connections.stream()
                .filter(connection -> connection.feeds().contains(feed))
                .findFirst()
                .orElse(main);
    }
}
