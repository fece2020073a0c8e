package io.tocsin.southbound.device;

import io.tocsin.protocol.rpc.Hello;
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

/**
 * Runs one NETCONF session on one SSH channel. The session itself does no I/O, so this class passes bytes both ways and
 * calls it when its deadlines are due.
 */
final class SessionDriver implements SshNetconfChannel.Listener, ClientSession.Output {
    /** How long the device gets to be heard after a pause in reading, before a missed deadline counts against it. */
    private static final Duration RESUME_GRACE_PERIOD = Duration.ofSeconds(2);

    /** The owner of the session, which is called on the device's executor. */
    interface Owner {
        /** Returns what to run in place of the subsystem, if anything. */
        Optional<String> command();

        DeviceWorkarounds workarounds();

        default void helloReceived(Hello device) {}

        default void subscribed(SubscriptionDialect dialect) {}

        /** Says whether Tocsin has paused reading, so that the device's silence means nothing. */
        default boolean isReadingPaused() {
            return false;
        }

        /** The session has handled a deadline, and may have produced events. */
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

    /** Extends a pending deadline, because reading has just resumed. */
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
    public void helloReceived(Hello device) {
        owner.helloReceived(device);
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

    /**
     * Sets the timer if the deadline has moved earlier. For a later deadline the timer is left to fire early, which is
     * cheaper than setting it again for each read.
     */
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
