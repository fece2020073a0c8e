package io.tocsin.southbound.device;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.runtime.Backoff;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.southbound.netconf.SessionEnd;
import io.tocsin.southbound.netconf.SubscriptionSource;
import io.tocsin.southbound.settings.SubscriptionDialect;
import io.tocsin.southbound.ssh.SshConnection;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one subscription alive. It has a channel of its own, as RFC 5277 allows a session one subscription and events
 * of RFC 8639 do not say whose they are.
 */
final class SubscriptionKeeper implements SessionDriver.Owner {
    private final SubscriptionSource source;
    private final DeviceCollector device;
    private final Backoff backoff;
    private final ResettableTimer retry;
    private @Nullable SshConnection link;
    private @Nullable SessionDriver conversation;
    private Optional<String> error = Optional.empty();
    private String dialect = "";
    private boolean subscribed;

    SubscriptionKeeper(SubscriptionSource source, DeviceCollector device) {
        this.source = source;
        this.device = device;
        this.backoff = device.newBackoff();
        this.retry = device.strand().timer(this::converse);
    }

    SubscriptionSource source() {
        return source;
    }

    DeviceStatus.Feed status() {
        return new DeviceStatus.Feed(source.name(), dialect, subscribed, error);
    }

    /** Whether it is asking for its subscription now. */
    boolean isAsking() {
        return conversation != null && !subscribed;
    }

    boolean hasChannel() {
        return conversation != null;
    }

    void start(SshConnection loggedIn) {
        link = loggedIn;
        converse();
    }

    /** Ends the subscription, and makes no other until it is started again. */
    void stop(String reason) {
        link = null;
        retry.cancel();
        if (conversation != null) {
            conversation.closed(reason);
        }
        subscribed = false;
        error = Optional.of(reason);
    }

    void hearsAgain() {
        if (conversation != null) {
            conversation.hearsAgain();
        }
    }

    @Override
    public void subscribed(SubscriptionDialect spoken) {
        subscribed = true;
        dialect = spoken.spelling();
        error = Optional.empty();
        backoff.succeeded(device.now());
        device.subscribed(this);
    }

    @Override
    public boolean isDeaf() {
        return device.isPaused();
    }

    @Override
    public void ticked() {
        device.flush();
    }

    @Override
    public void ended(SessionEnd ending, boolean greeted) {
        conversation = null;
        if (link == null) {
            return;
        }
        if (ending.kind() == SessionEnd.Kind.DONE) {
            converse();
            return;
        }
        subscribed = false;
        error = Optional.of(ending.reason());
        retry.set(backoff.failed(device.now()));
        device.failed(this, ending, greeted);
    }

    private void converse() {
        if (link != null) {
            conversation = new SessionDriver(link, device.strand(), device.shared(), source::open, this);
        }
    }
}
