package io.tocsin.southbound.device;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.southbound.netconf.Ending;
import io.tocsin.southbound.netconf.Source;
import io.tocsin.southbound.run.Backoff;
import io.tocsin.southbound.run.Strand;
import io.tocsin.southbound.settings.Dialect;
import io.tocsin.southbound.ssh.Link;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one subscription alive. It has a channel of its own, as RFC 5277 allows a session one subscription and events
 * of RFC 8639 do not say whose they are.
 */
final class Feed implements Conversation.Owner {
    private final Source source;
    private final Collecting device;
    private final Backoff backoff;
    private final Strand.Alarm retry;
    private @Nullable Link link;
    private @Nullable Conversation conversation;
    private Optional<String> error = Optional.empty();
    private String dialect = "";
    private boolean subscribed;

    Feed(Source source, Collecting device) {
        this.source = source;
        this.device = device;
        this.backoff = device.newBackoff();
        this.retry = device.strand().alarm(this::converse);
    }

    Source source() {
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

    void start(Link loggedIn) {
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
    public void subscribed(Dialect spoken) {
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
    public void ended(Ending ending, boolean greeted) {
        conversation = null;
        if (link == null) {
            return;
        }
        if (ending.kind() == Ending.Kind.DONE) {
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
            conversation = new Conversation(link, device.strand(), device.shared(), source::open, this);
        }
    }
}
