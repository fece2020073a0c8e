package io.tocsin.southbound.device;

import io.tocsin.runtime.Backoff;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.southbound.netconf.SessionEnd;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.ssh.ConnectionFailure;
import io.tocsin.southbound.ssh.DeviceHostKey;
import io.tocsin.southbound.ssh.SshAlgorithms;
import io.tocsin.southbound.ssh.SshConnection;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one SSH connection to a device open for as long as it has subscriptions to carry, and connects again after a
 * failure. It is used on the device's executor.
 */
final class ConnectionKeeper implements SshConnection.Listener {
    private final CollectorContext context;
    private final DeviceSettings settings;
    private final DeviceCollector collector;
    private final Backoff backoff;
    private final LoginGate logins;
    private final ResettableTimer retryTimer;
    private final List<SubscriptionKeeper> subscriptions = new ArrayList<>();
    private final Set<String> untrustedKeyTypes = new HashSet<>();
    private @Nullable SshConnection connection;
    private int failuresSinceLogin;
    private boolean loggedIn;
    private boolean hasLoggedInBefore;

    ConnectionKeeper(CollectorContext context, DeviceSettings settings, DeviceCollector collector) {
        this.context = context;
        this.settings = settings;
        this.collector = collector;
        this.backoff = collector.newBackoff();
        this.logins = new LoginGate(context, settings, collector.executor());
        this.retryTimer = collector.executor().timer(this::connectWhenAllowed);
    }

    List<SubscriptionKeeper> subscriptions() {
        return subscriptions;
    }

    @Nullable
    SshConnection connection() {
        return connection;
    }

    boolean hasConnection() {
        return connection != null;
    }

    boolean isLoggedIn() {
        return loggedIn;
    }

    /** Says how often in a row no connection could be had, for another reason than a refused login. */
    int failuresSinceLogin() {
        return logins.isRefused() ? 0 : failuresSinceLogin;
    }

    /** Ends the wait after a refused login, because the secret is known to be accepted now. */
    void retryRefusedLogin() {
        if (logins.isRefused() && connection == null) {
            logins.reset();
        }
    }

    void add(SubscriptionKeeper subscription) {
        subscriptions.add(subscription);
        if (connection != null && loggedIn) {
            subscription.start(connection);
        } else if (subscriptions.size() == 1 && connection == null) {
            connectWhenAllowed();
        }
    }

    void remove(SubscriptionKeeper subscription, String reason) {
        subscriptions.remove(subscription);
        subscription.stop(SessionEnd.done(reason));
        if (subscriptions.isEmpty()) {
            close(reason);
        }
    }

    /** Takes a call home in place of any earlier one, which is most likely dead without our knowing it yet. */
    void adopt(SshConnection call, DeviceHostKey key) {
        disconnect(SessionEnd.done("the device called again"));
        subscriptions.forEach(SubscriptionKeeper::clearError);
        connection = call;
        call.startLoginTimeout(settings.endpoint().loginTimeout());
        keyExchanged(key);
    }

    /** Resets the back-off. Only an accepted subscription shows that the connection is good; a login does not. */
    void subscriptionAccepted() {
        backoff.succeeded(collector.now());
    }

    void resume() {
        resumeReading();
        subscriptions.forEach(SubscriptionKeeper::readingResumed);
    }

    void resumeReading() {
        if (connection != null) {
            connection.resume();
        }
    }

    /** Ends the connection, and makes no other until a subscription is added. */
    void close(String reason) {
        disconnect(SessionEnd.done(reason));
        logins.leave();
    }

    private void disconnect(SessionEnd sessionEnd) {
        retryTimer.cancel();
        logins.cancel();
        subscriptions.forEach(subscription -> subscription.stop(sessionEnd));
        if (connection != null) {
            connection.closeGracefully();
        }
        connection = null;
        loggedIn = false;
    }

    @Override
    public void keyExchanged(DeviceHostKey key) {
        if (connection != null) {
            logins.verifyAndLogIn(connection, key, untrustedKeyTypes);
        }
    }

    @Override
    public void loggedIn() {
        SshConnection current = connection;
        if (current != null) {
            loggedIn = true;
            failuresSinceLogin = 0;
            logins.accepted();
            collector.loggedIn(hasLoggedInBefore);
            hasLoggedInBefore = true;
            subscriptions.forEach(subscription -> subscription.start(current));
        }
    }

    @Override
    public boolean readDone() {
        return !loggedIn || collector.mayContinueReading();
    }

    @Override
    public void failed(ConnectionFailure failure) {
        logins.failed(failure, connection != null && connection.awaitsLoginVerdict());
        failuresSinceLogin++;
        disconnect(SessionEnd.lost(failure.getMessage()));
        retryTimer.set(backoff.failed(collector.now()));
        collector.connectionFailed(this);
    }

    private void connectWhenAllowed() {
        if (!settings.endpoint().callsHome() && !subscriptions.isEmpty()) {
            logins.whenAllowed(this::connect);
        }
    }

    private void connect() {
        SshAlgorithms algorithms = new SshAlgorithms(settings.endpoint().legacyAlgorithms(), untrustedKeyTypes);
        connection = new SshConnection(context.sshRuntime(), algorithms, collector.executor(), this);
        connection.connectToDevice(settings.endpoint());
    }
}
