package io.tocsin.southbound.device;

import io.tocsin.runtime.Backoff;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.ssh.ConnectionFailure;
import io.tocsin.southbound.ssh.DeviceHostKey;
import io.tocsin.southbound.ssh.LoginCredentials;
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
    private final ResettableTimer retry;
    private final List<SubscriptionKeeper> feeds = new ArrayList<>();
    private final Set<String> passedOver = new HashSet<>();
    private @Nullable SshConnection link;
    private boolean loggedIn;
    private boolean hasBeenUp;

    ConnectionKeeper(CollectorContext shared, DeviceSettings settings, DeviceCollector device) {
        this.shared = shared;
        this.settings = settings;
        this.device = device;
        this.backoff = device.newBackoff();
        this.retry = device.strand().timer(this::dial);
    }

    List<SubscriptionKeeper> feeds() {
        return feeds;
    }

    boolean hasLink() {
        return link != null;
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
        feed.stop(reason);
        if (feeds.isEmpty()) {
            close(reason);
        }
    }

    /** Takes a call home, in place of any earlier one: that is most likely dead, and not yet known to be. */
    void adopt(SshConnection call, DeviceHostKey key) {
        close("the device called again");
        link = call;
        call.allow(settings.endpoint().loginTimeout());
        keyExchanged(key);
    }

    /** A subscription stands, which alone shows that the connection is good. */
    void proved() {
        backoff.succeeded(device.now());
    }

    void resume() {
        if (link != null) {
            link.resume();
        }
        feeds.forEach(SubscriptionKeeper::hearsAgain);
    }

    void close(String reason) {
        retry.cancel();
        feeds.forEach(feed -> feed.stop(reason));
        if (link != null) {
            link.close();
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
                            return LoginCredentials.load(settings.login());
                        },
                        credentials ->
                                current.logIn(credentials, settings.endpoint().keepalive()),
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
        close(failure.getMessage());
        retry.set(backoff.failed(device.now()));
        device.changed();
    }

    private void dial() {
        if (!settings.endpoint().callsHome() && !feeds.isEmpty()) {
            SshAlgorithms algorithms = new SshAlgorithms(settings.endpoint().legacyAlgorithms(), passedOver);
            link = new SshConnection(shared.edge(), algorithms, device.strand(), this);
            link.dial(settings.endpoint());
        }
    }
}
