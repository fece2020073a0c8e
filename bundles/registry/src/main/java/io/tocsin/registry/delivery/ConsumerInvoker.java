package io.tocsin.registry.delivery;

import io.tocsin.api.Event;
import io.tocsin.api.EventConsumer;
import io.tocsin.api.Subscription;
import io.tocsin.internal.access.StrictConsumer;
import io.tocsin.runtime.Failures;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Calls a consumer, counts the calls, and decides which of its failures delivery can go on after. Only one thread at a
 * time may use it.
 */
final class ConsumerInvoker {
    private static final Logger LOG = LoggerFactory.getLogger(ConsumerInvoker.class);
    private static final Duration LOG_INTERVAL = Duration.ofMinutes(1);

    private final String name;
    private final EventConsumer consumer;
    private final Clock clock;
    private final AtomicLong sent = new AtomicLong();
    private final AtomicLong errors = new AtomicLong();
    private Instant quietUntil = Instant.MIN;
    private boolean unflushed;

    ConsumerInvoker(String name, EventConsumer consumer, Clock clock) {
        this.name = name;
        this.consumer = consumer;
        this.clock = clock;
    }

    /**
     * Passes on an event.
     *
     * @throws RuntimeException or an Error, if the event must count as not delivered: see {@link #isFatal}
     */
    void event(Event event) {
        // The count comes first, so that whoever has seen the event finds it counted.
        sent.lazySet(sent.get() + 1);
        boolean wasUnflushed = unflushed;
        unflushed = true;
        try {
            consumer.onEvent(event);
        } catch (Throwable e) {
            if (isFatal(e)) {
                uncount();
                unflushed = wasUnflushed;
                throw e;
            }
            failed("onEvent", e);
        }
    }

    /** Takes the last event off the count, as the consumer did not take it. */
    void uncount() {
        sent.lazySet(sent.get() - 1);
    }

    /**
     * Whether a failure is Tocsin's own. The API promises that a consumer which throws gets the next event, but the
     * heap is shared by all, and Tocsin's own consumers may skip nothing.
     */
    private boolean isFatal(Throwable failure) {
        return failure instanceof OutOfMemoryError
                || consumer instanceof StrictConsumer
                || Failures.rootCause(failure) instanceof OutOfMemoryError;
    }

    /** Flushes the consumer if it has had an event since the last time. Returns what went wrong, if anything did. */
    Optional<String> flush() {
        if (!unflushed) {
            return Optional.empty();
        }
        unflushed = false;
        return call("flush", consumer::flush);
    }

    void replayComplete() {
        try {
            consumer.onReplayComplete();
        } catch (Throwable e) {
            if (isFatal(e)) {
                throw e;
            }
            failed("onReplayComplete", e);
        }
    }

    void end(Subscription.End end, String detail) {
        call("onEnd", () -> consumer.onEnd(end, detail));
    }

    long sent() {
        return sent.get();
    }

    long errors() {
        return errors.get();
    }

    private Optional<String> call(String method, Runnable callback) {
        try {
            callback.run();
            return Optional.empty();
        } catch (Throwable e) {
            failed(method, e);
            return Optional.of(method + " threw " + DeliveryEngine.describe(e));
        }
    }

    /** The exception's message may hold a device's text, so it is logged on one line, with where it was thrown. */
    private void failed(String method, Throwable cause) {
        long count = errors.incrementAndGet();
        Instant now = clock.instant();
        if (now.isAfter(quietUntil)) {
            quietUntil = now.plus(LOG_INTERVAL);
            Throwable trace = new Throwable(DeliveryEngine.describe(cause));
            trace.setStackTrace(cause.getStackTrace());
            LOG.warn("{} of {} threw; that makes {}, and one a minute is logged", method, name, count, trace);
        }
    }
}
