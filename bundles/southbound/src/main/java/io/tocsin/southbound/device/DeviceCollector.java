package io.tocsin.southbound.device;

import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.protocol.event.TocsinEvents;
import io.tocsin.runtime.Backoff;
import io.tocsin.runtime.SerialExecutor;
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

    private final CollectorContext shared;
    private final DeviceSettings settings;
    private final SerialExecutor strand;
    private final DeviceStatusTracker board;
    private final BatchingLogWriter journal;
    private final String owner;
    private final List<SubscriptionKeeper> feeds = new ArrayList<>();
    private final ConnectionKeeper main;
    private final List<ConnectionKeeper> connections = new ArrayList<>();
    private boolean paused;
    private boolean stopped;

    DeviceCollector(
            CollectorContext shared,
            DeviceSettings settings,
            SerialExecutor strand,
            DeviceStatusTracker board,
            SourceWriter writer) {
        this.shared = shared;
        this.settings = settings;
        this.strand = strand;
        this.board = board;
        this.journal = new BatchingLogWriter(shared, writer, board.tally(), this);
        this.owner = writer.owner();
        this.main = new ConnectionKeeper(shared, settings, this);
        connections.add(main);
        for (String stream : settings.streams()) {
            ResumeTracker ledger = new ResumeTracker(
                    writer.checkpoint(stream),
                    settings.backfill(),
                    ResumeTracker.HOLD_BYTES,
                    journal.sink(stream, settings.filter()));
            add(new SubscriptionKeeper(new StreamSource(stream, settings, ledger), this));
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
            main.adopt(call, key);
            changed();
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

    Instant now() {
        return shared.clock().instant();
    }

    Backoff newBackoff() {
        return new Backoff(settings.longestPause(), JITTER);
    }

    boolean isPaused() {
        return paused;
    }

    boolean mayReadOn() {
        flush();
        boolean lagging = journal.isLagging();
        paused |= lagging;
        return !lagging;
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

    /** A feed's session has failed on a connection that may still stand. */
    void failed(SubscriptionKeeper feed, SessionEnd ending, boolean greeted) {
        ConnectionKeeper carrier = carrierOf(feed);
        boolean inCompany = carrier.feeds().stream().anyMatch(SubscriptionKeeper::hasChannel);
        if (!greeted && !inCompany) {
            carrier.failed(new ConnectionFailure(ending.reason(), ""));
            return;
        }
        boolean crowded = !greeted || ending.kind() == SessionEnd.Kind.CROWDED;
        if (crowded && inCompany && !settings.endpoint().callsHome()) {
            leave(feed, ending.reason());
            ConnectionKeeper own = new ConnectionKeeper(shared, settings, this);
            connections.add(own);
            own.add(feed);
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
