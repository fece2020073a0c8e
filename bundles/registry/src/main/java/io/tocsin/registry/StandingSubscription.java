package io.tocsin.registry;

import io.tocsin.api.Event;
import io.tocsin.api.EventConsumer;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.internal.filter.UndeclaredPrefixException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a consumer subscribed, as a consumer service expects: it waits for the stream to exist, and subscribes again
 * after a failure. Once an operator has killed it, it stays ended.
 */
public final class StandingSubscription implements AutoCloseable {
    private static final Duration FIRST_RETRY_DELAY = Duration.ofMillis(500);
    private static final Duration MAX_RETRY_DELAY = Duration.ofSeconds(30);

    private final EventRegistry registry;
    private final SubscriptionRequest request;
    private final String receiver;
    private final EventConsumer consumer;
    private final Consumer<Optional<RefusedException>> outcomes;
    private final Registration watch;
    private @Nullable StreamSubscription open;
    private volatile Duration delay = FIRST_RETRY_DELAY;
    private boolean retrying;
    private boolean closed;

    /** After each attempt to subscribe, {@code outcomes} gets the refusal, or nothing if the attempt succeeded. */
    public StandingSubscription(
            EventRegistry registry,
            SubscriptionRequest request,
            String receiver,
            EventConsumer consumer,
            Consumer<Optional<RefusedException>> outcomes) {
        this.registry = registry;
        this.request = request;
        this.receiver = receiver;
        this.consumer = consumer;
        this.outcomes = outcomes;
        watch = registry.catalog().onChange(stream -> {
            if (stream.equals(request.stream())) {
                subscribe();
            }
        });
        subscribe();
    }

    private synchronized void subscribe() {
        if (closed || open != null) {
            return;
        }
        try {
            open = registry.subscriptions().open(UserIdentity.SYSTEM, request, receiver, new ForwardingConsumer());
            open.resume();
            outcomes.accept(Optional.empty());
        } catch (RefusedException e) {
            outcomes.accept(Optional.of(e));
            if (e.reason() == RefusedException.Reason.UNAVAILABLE
                    || e.reason() == RefusedException.Reason.NAME_TAKEN
                    || UndeclaredPrefixException.isCauseOf(e)) {
                retryLater();
            }
        }
    }

    private synchronized void ended(Subscription.End end) {
        if (end == Subscription.End.STREAM_REMOVED) {
            open = null;
            subscribe();
        } else if (end == Subscription.End.FAILED) {
            open = null;
            retryLater();
        }
    }

    private synchronized void retryLater() {
        if (!retrying) {
            retrying = true;
            registry.delivery().later(delay, this::retry);
            Duration doubled = delay.multipliedBy(2);
            delay = doubled.compareTo(MAX_RETRY_DELAY) < 0 ? doubled : MAX_RETRY_DELAY;
        }
    }

    private synchronized void retry() {
        retrying = false;
        subscribe();
    }

    /** Ends the subscription, and tells the consumer that Tocsin is stopping. */
    public void stop() {
        detach().ifPresent(last -> last.end(Subscription.End.STOPPED, "Tocsin or its log is stopping"));
    }

    /** Waits a while for a callback that is under way, since the consumer is about to go. */
    @Override
    public void close() {
        detach().ifPresent(last -> {
            last.close();
            last.awaitFinish();
        });
    }

    private synchronized Optional<StreamSubscription> detach() {
        closed = true;
        watch.close();
        return Optional.ofNullable(open);
    }

    private final class ForwardingConsumer implements EventConsumer {
        @Override
        public void onEvent(Event event) {
            consumer.onEvent(event);
        }

        @Override
        public void flush() {
            consumer.flush();
            delay = FIRST_RETRY_DELAY;
        }

        @Override
        public void onReplayComplete() {
            consumer.onReplayComplete();
        }

        @Override
        public void onEnd(Subscription.End end, String detail) {
            try {
                consumer.onEnd(end, detail);
            } finally {
                ended(end);
            }
        }
    }
}
