package io.tocsin.southbound.device;

import io.tocsin.internal.status.DeviceStatus;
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

    /** Whether a session has failed on the present connection since the subscription last stood. */
    private boolean failedOnConnection;

    private boolean errorIsExplained;
    private Duration slowRetryPause = LoginThrottle.FIRST_PAUSE;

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
    void stop(SessionEnd ending) {
        link = null;
        retry.cancel();
        if (conversation != null) {
            conversation.end(ending);
        } else {
            noteError(ending);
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
        retry.set(slowRetryPause);
        slowRetryPause = Collections.min(List.of(slowRetryPause.multipliedBy(2), LoginThrottle.MAX_PAUSE));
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
        failedOnConnection = false;
        errorIsExplained = false;
        slowRetryPause = LoginThrottle.FIRST_PAUSE;
        error = Optional.empty();
        backoff.succeeded(device.now());
        device.subscribed(this);
    }

    @Override
    public Optional<String> command() {
        return device.settings().endpoint().command();
    }

    @Override
    public DeviceWorkarounds workarounds() {
        return device.workarounds();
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
            noteError(ending);
            return;
        }
        if (ending.kind() == SessionEnd.Kind.DONE) {
            converse();
            return;
        }
        subscribed = false;
        noteError(ending);
        boolean again = failedOnConnection;
        failedOnConnection = true;
        retry.set(backoff.failed(device.now()));
        device.failed(this, ending, greeted, again);
    }

    /** A device often hangs up after it has said what is wrong. What it said then stays the error. */
    private void noteError(SessionEnd ending) {
        boolean explained = ending.kind() != SessionEnd.Kind.LOST;
        if (explained || !errorIsExplained) {
            error = Optional.of(ending.reason());
            errorIsExplained = explained;
        }
    }

    private void converse() {
        SshConnection current = link;
        if (current != null) {
            current.afterChannelsHaveClosed(() -> {
                if (current.equals(link) && conversation == null) {
                    conversation = new SessionDriver(current, device.strand(), device.shared(), source::open, this);
                }
            });
        }
    }
}
