package io.tocsin.southbound.device;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.runtime.Backoff;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.southbound.netconf.DeviceWorkarounds;
import io.tocsin.southbound.netconf.SessionEnd;
import io.tocsin.southbound.netconf.SubscriptionSource;
import io.tocsin.southbound.settings.SubscriptionDialect;
import io.tocsin.southbound.ssh.SshConnection;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one subscription running, and requests it again after a failure. Each subscription has its own channel, because
 * RFC 5277 allows only one in a session, and RFC 8639 events do not say which subscription they belong to.
 */
final class SubscriptionKeeper implements SessionDriver.Owner {
    private final SubscriptionSource source;
    private final DeviceCollector collector;
    private final Backoff backoff;
    private final ResettableTimer retryTimer;
    private @Nullable SshConnection connection;
    private @Nullable SessionDriver sessionDriver;
    private Optional<String> error = Optional.empty();
    private String dialect = "";
    private boolean subscribed;

    /** Whether a session has failed on the present connection since the subscription last stood. */
    private boolean failedOnConnection;

    private boolean errorIsExplained;
    private Duration slowRetryPause = LoginThrottle.FIRST_PAUSE;

    SubscriptionKeeper(SubscriptionSource source, DeviceCollector collector) {
        this.source = source;
        this.collector = collector;
        this.backoff = collector.newBackoff();
        this.retryTimer = collector.executor().timer(this::openSession);
    }

    SubscriptionSource source() {
        return source;
    }

    DeviceStatus.Feed status() {
        return new DeviceStatus.Feed(source.name(), dialect, subscribed, error);
    }

    /** Says whether a session is open whose subscription has not been accepted yet. */
    boolean isRequesting() {
        return sessionDriver != null && !subscribed;
    }

    boolean hasChannel() {
        return sessionDriver != null;
    }

    void start(SshConnection loggedIn) {
        connection = loggedIn;
        openSession();
    }

    /** Ends the subscription. It is not requested again until the next {@link #start}. */
    void stop(SessionEnd sessionEnd) {
        connection = null;
        retryTimer.cancel();
        if (sessionDriver != null) {
            sessionDriver.end(sessionEnd);
        } else {
            noteError(sessionEnd);
        }
        subscribed = false;
        failedOnConnection = false;
        errorIsExplained = false;
    }

    /** Forgets why the last connection ended, because a new one has come. */
    void clearError() {
        error = Optional.empty();
    }

    /** Puts the next try off for minutes, for a subscription whose tries endanger others on its connection. */
    void retrySlowly() {
        retryTimer.set(slowRetryPause);
        slowRetryPause = Collections.min(List.of(slowRetryPause.multipliedBy(2), LoginThrottle.MAX_PAUSE));
    }

    void readingResumed() {
        if (sessionDriver != null) {
            sessionDriver.readingResumed();
        }
    }

    @Override
    public void helloReceived(Hello device) {
        collector.announcer().helloReceived(device, collector.now());
    }

    @Override
    public void subscribed(SubscriptionDialect acceptedDialect) {
        subscribed = true;
        dialect = acceptedDialect.configValue();
        failedOnConnection = false;
        errorIsExplained = false;
        slowRetryPause = LoginThrottle.FIRST_PAUSE;
        error = Optional.empty();
        backoff.succeeded(collector.now());
        collector.subscribed(this);
    }

    @Override
    public Optional<String> command() {
        return collector.settings().endpoint().command();
    }

    @Override
    public DeviceWorkarounds workarounds() {
        return collector.workarounds();
    }

    @Override
    public boolean isReadingPaused() {
        return collector.isPaused();
    }

    @Override
    public void ticked() {
        collector.flush();
    }

    @Override
    public void ended(SessionEnd sessionEnd, boolean helloReceived) {
        sessionDriver = null;
        if (subscribed && sessionEnd.kind() != SessionEnd.Kind.DONE) {
            collector.announcer().subscriptionLost();
        }
        if (connection == null) {
            noteError(sessionEnd);
            return;
        }
        if (sessionEnd.kind() == SessionEnd.Kind.DONE) {
            openSession();
            return;
        }
        subscribed = false;
        noteError(sessionEnd);
        boolean again = failedOnConnection;
        failedOnConnection = true;
        retryTimer.set(backoff.failed(collector.now()));
        collector.failed(this, sessionEnd, helloReceived, again);
    }

    /** A device often hangs up after it has said what is wrong. What it said then stays the error. */
    private void noteError(SessionEnd sessionEnd) {
        boolean explained = sessionEnd.kind() != SessionEnd.Kind.LOST;
        if (explained || !errorIsExplained) {
            error = Optional.of(sessionEnd.reason());
            errorIsExplained = explained;
        }
    }

    private void openSession() {
        SshConnection current = connection;
        if (current != null) {
            current.afterChannelsHaveClosed(() -> {
                if (current.equals(connection) && sessionDriver == null) {
                    sessionDriver =
                            new SessionDriver(current, collector.executor(), collector.context(), source::open, this);
                }
            });
        }
    }
}
