package io.tocsin.southbound.device;

import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.protocol.event.OwnEvents;
import io.tocsin.southbound.netconf.Ending;
import io.tocsin.southbound.netconf.PushSource;
import io.tocsin.southbound.netconf.StreamSource;
import io.tocsin.southbound.resume.Ledger;
import io.tocsin.southbound.run.Backoff;
import io.tocsin.southbound.run.Strand;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.settings.PushSettings;
import io.tocsin.southbound.ssh.HostKey;
import io.tocsin.southbound.ssh.Link;
import io.tocsin.southbound.ssh.LinkFailure;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;

/** A device's feeds and connections, for as long as the log grants this node the device. Used on its strand. */
final class Collecting implements Journal.Listener {
    private static final Random JITTER = new Random();

    private final Shared shared;
    private final DeviceSettings settings;
    private final Strand strand;
    private final StatusBoard board;
    private final Journal journal;
    private final String owner;
    private final List<Feed> feeds = new ArrayList<>();
    private final Connection main;
    private final List<Connection> connections = new ArrayList<>();
    private boolean paused;
    private boolean stopped;

    Collecting(Shared shared, DeviceSettings settings, Strand strand, StatusBoard board, SourceWriter writer) {
        this.shared = shared;
        this.settings = settings;
        this.strand = strand;
        this.board = board;
        this.journal = new Journal(shared, writer, board.tally(), this);
        this.owner = writer.owner();
        this.main = new Connection(shared, settings, this);
        connections.add(main);
        for (String stream : settings.streams()) {
            Ledger ledger = new Ledger(
                    writer.checkpoint(stream),
                    settings.backfill(),
                    Ledger.HOLD_BYTES,
                    journal.sink(stream, settings.filter()));
            add(new Feed(new StreamSource(stream, settings, ledger), this));
        }
    }

    /** Starts and ends push subscriptions until they are these. Others are not disturbed. */
    void push(List<PushSettings> wanted) {
        List<PushSettings> missing = new ArrayList<>(wanted);
        for (Feed feed : List.copyOf(feeds)) {
            if (feed.source() instanceof PushSource running && !missing.remove(running.push())) {
                feeds.remove(feed);
                leave(feed, "the subscription is no longer configured");
            }
        }
        for (PushSettings push : missing) {
            String name = push.feedName();
            add(new Feed(new PushSource(push, settings, update -> journal.add(update, name)), this));
        }
        changed();
    }

    /** Who gets a call home. */
    Link.Listener callee() {
        return main;
    }

    void adopt(Link call, HostKey key) {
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

    Strand strand() {
        return strand;
    }

    Shared shared() {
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
        for (Feed feed : feeds) {
            feed.source()
                    .checkpoint()
                    .ifPresent(text -> checkpoints.put(feed.source().name(), text));
        }
        journal.flush(checkpoints);
    }

    void loggedIn(boolean again) {
        board.tally().reconnects += again ? 1 : 0;
    }

    void subscribed(Feed feed) {
        carrierOf(feed).proved();
        changed();
    }

    /** A feed's session has failed on a connection that may still stand. */
    void failed(Feed feed, Ending ending, boolean greeted) {
        Connection carrier = carrierOf(feed);
        boolean inCompany = carrier.feeds().stream().anyMatch(Feed::hasChannel);
        if (!greeted && !inCompany) {
            carrier.failed(new LinkFailure(ending.reason(), ""));
            return;
        }
        boolean crowded = !greeted || ending.kind() == Ending.Kind.CROWDED;
        if (crowded && inCompany && !settings.endpoint().callsHome()) {
            leave(feed, ending.reason());
            Connection own = new Connection(shared, settings, this);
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
        boolean asking = feeds.stream().anyMatch(Feed::isAsking);
        if (board.collecting(owner, feeds.stream().map(Feed::status).toList(), asking, awaitsCall)) {
            DeviceStatus status = board.status();
            journal.add(OwnEvents.deviceState(now(), status.state().name().toLowerCase(Locale.ROOT), status.error()));
        }
        flush();
    }

    @Override
    public void caughtUp() {
        strand.execute(() -> {
            paused = false;
            connections.forEach(Connection::resume);
        });
    }

    /** The log follows a failed append with a denial, and perhaps a new grant, which starts from its checkpoints. */
    @Override
    public void failed(Throwable cause) {
        strand.execute(() -> {
            if (!stopped) {
                stop();
                board.logFailed(LinkFailure.of("the log refused the device's events", cause, "")
                        .getMessage());
            }
        });
    }

    private void add(Feed feed) {
        feeds.add(feed);
        if (!stopped) {
            main.add(feed);
        }
    }

    private void leave(Feed feed, String reason) {
        Connection carrier = carrierOf(feed);
        carrier.remove(feed, reason);
        if (!carrier.equals(main)) {
            connections.remove(carrier);
        }
    }

    private Connection carrierOf(Feed feed) {
        return connections.stream()
                .filter(connection -> connection.feeds().contains(feed))
                .findFirst()
                .orElse(main);
    }
}
