package io.tocsin.southbound.device;

import io.tocsin.runtime.ResettableTimer;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.southbound.netconf.ClientSession;
import io.tocsin.southbound.netconf.DeviceWorkarounds;
import io.tocsin.southbound.netconf.SessionEnd;
import io.tocsin.southbound.settings.SubscriptionDialect;
import io.tocsin.southbound.ssh.SshConnection;
import io.tocsin.southbound.ssh.SshNetconfChannel;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.BiFunction;

/** Runs one NETCONF session on one channel: it gives the session its bytes and its time. */
final class SessionDriver implements SshNetconfChannel.Listener, ClientSession.Output {
    /** After a pause in reading, how long the device gets to be heard before its silence counts. */
    private static final Duration GRACE = Duration.ofSeconds(2);

    /** Called on the strand. */
    interface Owner {
        /** Returns what to run in place of the subsystem, if anything. */
        Optional<String> command();

        DeviceWorkarounds workarounds();

        default void subscribed(SubscriptionDialect dialect) {}

        /** Whether the device cannot be heard, because Tocsin is not reading. */
        default boolean isDeaf() {
            return false;
        }

        /** The session has acted on the time. */
        default void ticked() {}

        void ended(SessionEnd ending, boolean greeted);
    }

    private final Clock clock;
    private final Owner owner;
    private final ClientSession session;
    private final SshNetconfChannel channel;
    private final ResettableTimer alarm;
    private final MessageMemoryBudget.Share room;
    private Instant alarmTime = Instant.MAX;

    SessionDriver(
            SshConnection link,
            SerialExecutor strand,
            CollectorContext shared,
            BiFunction<Instant, ClientSession.Output, ClientSession> opener,
            Owner owner) {
        this.clock = shared.clock();
        this.owner = owner;
        this.alarm = strand.timer(this::ring);
        this.session = opener.apply(clock.instant(), this);
        this.room = shared.room().share(reason -> strand.execute(() -> end(SessionEnd.failed(reason))));
        this.channel = link.open(owner.command(), this);
        arm(clock.instant());
    }

    /** Reading has resumed. */
    void hearsAgain() {
        if (!alarmTime.equals(Instant.MAX)) {
            alarmTime = Instant.MIN;
            alarm.set(GRACE);
        }
    }

    void end(SessionEnd ending) {
        session.end(ending);
    }

    @Override
    public void opened() {
        session.start();
    }

    @Override
    public void received(byte[] data, int offset, int length) {
        Instant now = clock.instant();
        session.received(data, offset, length, now);
        room.use(session.unfinishedBytes());
        arm(now);
    }

    @Override
    public void closed(String reason) {
        session.end(SessionEnd.lost(reason));
    }

    @Override
    public void receivedStderr(String text) {
        session.receivedStderr(text, clock.instant());
    }

    @Override
    public DeviceWorkarounds workarounds() {
        return owner.workarounds();
    }

    @Override
    public void send(ByteBuffer bytes) {
        channel.send(bytes);
    }

    @Override
    public void subscribed(SubscriptionDialect dialect) {
        owner.subscribed(dialect);
    }

    @Override
    public void deadlineChanged() {
        arm(clock.instant());
    }

    @Override
    public void ended(SessionEnd ending) {
        alarm.cancel();
        room.use(0);
        session.closeRequest().ifPresentOrElse(channel::closeAfter, channel::close);
        owner.ended(ending, session.isGreeted());
    }

    /** A deadline that has moved later is left to ring early, which is cheaper than setting it anew for each read. */
    private void arm(Instant now) {
        Instant due = session.deadline();
        if (due.isBefore(alarmTime)) {
            alarmTime = due;
            alarm.set(Duration.between(now, due));
        }
    }

    private void ring() {
        if (owner.isDeaf()) {
            hearsAgain();
            return;
        }
        Instant now = clock.instant();
        alarmTime = Instant.MAX;
        session.tick(now);
        arm(now);
        owner.ticked();
    }
}
