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

/** Keeps one SSH connection to a device alive for as long as it has feeds to carry. */
final class ConnectionKeeper implements SshConnection.Listener {
    private final CollectorContext shared;
    private final DeviceSettings settings;
    private final DeviceCollector device;
    private final Backoff backoff;
    private final LoginGate logins;
    private final ResettableTimer retry;
    private final List<SubscriptionKeeper> feeds = new ArrayList<>();
    private final Set<String> passedOver = new HashSet<>();
    private @Nullable SshConnection link;
    private int failuresSinceLogin;
    private boolean loggedIn;
    private boolean hasBeenUp;

    ConnectionKeeper(CollectorContext shared, DeviceSettings settings, DeviceCollector device) {
        this.shared = shared;
        this.settings = settings;
        this.device = device;
        this.backoff = device.newBackoff();
        this.logins = new LoginGate(shared, settings, device.strand());
        this.retry = device.strand().timer(this::dial);
    }

    List<SubscriptionKeeper> feeds() {
        return feeds;
    }

    boolean hasLink() {
        return link != null;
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
        if (logins.isRefused() && link == null) {
            logins.reset();
        }
    }

    void add(SubscriptionKeeper feed) {
        feeds.add(feed);
        if (link != null && loggedIn) {
            feed.start(link);
        } else if (feeds.size() == 1 && link == null) {
            dial();
        }
    }

    void remove(SubscriptionKeeper feed, String reason) {
        feeds.remove(feed);
        feed.stop(SessionEnd.done(reason));
        if (feeds.isEmpty()) {
            close(reason);
        }
    }

    /** Takes a call home, in place of any earlier one: that is most likely dead, and not yet known to be. */
    void adopt(SshConnection call, DeviceHostKey key) {
        disconnect(SessionEnd.done("the device called again"));
        feeds.forEach(SubscriptionKeeper::clearError);
        link = call;
        call.allow(settings.endpoint().loginTimeout());
        keyExchanged(key);
    }

    /** A subscription stands, which alone shows that the connection is good. */
    void proved() {
        backoff.succeeded(device.now());
    }

    void resume() {
        resumeReading();
        feeds.forEach(SubscriptionKeeper::hearsAgain);
    }

    void resumeReading() {
        if (link != null) {
            link.resume();
        }
    }

    /** Ends the connection, and makes no other until a subscription is added. */
    void close(String reason) {
        disconnect(SessionEnd.done(reason));
        logins.leave();
    }

    private void disconnect(SessionEnd ending) {
        retry.cancel();
        logins.cancel();
        feeds.forEach(feed -> feed.stop(ending));
        if (link != null) {
            link.closeGracefully();
        }
        link = null;
        loggedIn = false;
    }

    @Override
    public void keyExchanged(DeviceHostKey key) {
        SshConnection current = link;
        if (current == null) {
            return;
        }
        HostKeyVerifier hostKeys = new HostKeyVerifier(shared.log().state(), settings);
        device.strand()
                .offload(
                        shared.threads().blocking(),
                        () -> {
                            hostKeys.check(key);
                            hostKeys.remember(key);
                            return LoginGate.Secret.load(settings.login());
                        },
                        secret -> logins.logIn(current, secret),
                        cause -> {
                            // The trusted key may be of another type. Once all types have been seen, start over.
                            if (!passedOver.add(key.type())) {
                                passedOver.clear();
                            }
                            current.fail(ConnectionFailure.of("cannot log in", cause, ""));
                        });
    }

    @Override
    public void loggedIn() {
        SshConnection current = link;
        if (current != null) {
            loggedIn = true;
            failuresSinceLogin = 0;
            logins.accepted();
            device.loggedIn(hasBeenUp);
            hasBeenUp = true;
            feeds.forEach(feed -> feed.start(current));
        }
    }

    @Override
    public boolean readDone() {
        return !loggedIn || device.mayReadOn();
    }

    @Override
    public void failed(ConnectionFailure failure) {
        logins.failed(failure, link != null && link.awaitsLoginVerdict());
        failuresSinceLogin++;
        disconnect(SessionEnd.lost(failure.getMessage()));
        retry.set(backoff.failed(device.now()));
        device.connectionFailed(this);
    }

    private void dial() {
        if (!settings.endpoint().callsHome() && !feeds.isEmpty()) {
            logins.whenAllowed(this::connect);
        }
    }

    private void connect() {
        SshAlgorithms algorithms = new SshAlgorithms(settings.endpoint().legacyAlgorithms(), passedOver);
        link = new SshConnection(shared.edge(), algorithms, device.strand(), this);
        link.dial(settings.endpoint());
    }
}
