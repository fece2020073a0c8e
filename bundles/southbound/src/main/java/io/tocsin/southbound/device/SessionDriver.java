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
    private static final Duration RESUME_GRACE_PERIOD = Duration.ofSeconds(2);

    /** Called on the strand. */
    interface Owner {
        /** Returns what to run in place of the subsystem, if anything. */
        Optional<String> command();

        DeviceWorkarounds workarounds();

        default void subscribed(SubscriptionDialect dialect) {}

        /** Whether the device cannot be heard, because Tocsin is not reading. */
        default boolean isReadingPaused() {
            return false;
        }

        /** The session has acted on the time. */
        default void ticked() {}

        void ended(SessionEnd sessionEnd, boolean helloReceived);
    }

    private final Clock clock;
    private final Owner owner;
    private final ClientSession session;
    private final SshNetconfChannel channel;
    private final ResettableTimer timer;
    private final MessageMemoryBudget.Share messageBudget;
    private Instant timerDeadline = Instant.MAX;

    SessionDriver(
            SshConnection connection,
            SerialExecutor executor,
            CollectorContext context,
            BiFunction<Instant, ClientSession.Output, ClientSession> opener,
            Owner owner) {
        this.clock = context.clock();
        this.owner = owner;
        this.timer = executor.timer(this::onTimer);
        this.session = opener.apply(clock.instant(), this);
        this.messageBudget =
                context.messageBudget().share(reason -> executor.execute(() -> end(SessionEnd.failed(reason))));
        this.channel = connection.open(owner.command(), this);
        scheduleTimer(clock.instant());
    }

    /** Reading has resumed. */
    void readingResumed() {
        if (!timerDeadline.equals(Instant.MAX)) {
            timerDeadline = Instant.MIN;
            timer.set(RESUME_GRACE_PERIOD);
        }
    }

    void end(SessionEnd sessionEnd) {
        session.end(sessionEnd);
    }

    @Override
    public void opened() {
        session.start();
    }

    @Override
    public void received(byte[] data, int offset, int length) {
        Instant now = clock.instant();
        session.received(data, offset, length, now);
        messageBudget.use(session.unfinishedBytes());
        scheduleTimer(now);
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
        scheduleTimer(clock.instant());
    }

    @Override
    public void ended(SessionEnd sessionEnd) {
        timer.cancel();
        messageBudget.use(0);
        session.closeRequest().ifPresentOrElse(channel::closeAfter, channel::close);
        owner.ended(sessionEnd, session.hasReceivedHello());
    }

    /** A deadline that has moved later is left to ring early, which is cheaper than setting it anew for each read. */
    private void scheduleTimer(Instant now) {
        Instant due = session.deadline();
        if (due.isBefore(timerDeadline)) {
            timerDeadline = due;
            timer.set(Duration.between(now, due));
        }
    }

    private void onTimer() {
        if (owner.isReadingPaused()) {
            readingResumed();
            return;
        }
        Instant now = clock.instant();
        timerDeadline = Instant.MAX;
        session.tick(now);
        scheduleTimer(now);
        owner.ticked();
    }
}
