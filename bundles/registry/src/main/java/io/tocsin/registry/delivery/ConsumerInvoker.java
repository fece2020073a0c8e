package io.tocsin.registry.delivery;

import io.tocsin.api.Event;
import io.tocsin.api.EventConsumer;
import io.tocsin.api.Subscription;
import io.tocsin.internal.text.Texts;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Calls a consumer, and keeps what it throws from going further. One thread at a time. */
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

    void event(Event event) {
        sent.lazySet(sent.get() + 1);
        unflushed = true;
        try {
            consumer.onEvent(event);
        } catch (Throwable e) {
            failed("onEvent", e);
        }
    }

    /** Flushes, if an event came since the last time. Gives what went wrong, if anything. */
    Optional<String> flush() {
        if (!unflushed) {
            return Optional.empty();
        }
        unflushed = false;
        return call("flush", consumer::flush);
    }

    void replayComplete() {
        call("onReplayComplete", consumer::onReplayComplete);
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
            return Optional.of(method + " threw " + Texts.quote(e.toString()));
        }
    }

    /** The exception's message may hold a device's text, so it is logged on one line, with where it was thrown. */
    private void failed(String method, Throwable cause) {
        long count = errors.incrementAndGet();
        Instant now = clock.instant();
        if (now.isAfter(quietUntil)) {
            quietUntil = now.plus(LOG_INTERVAL);
            Throwable trace = new Throwable(Texts.printable(cause.toString()));
            trace.setStackTrace(cause.getStackTrace());
            LOG.warn("{} of {} threw; that makes {}, and one a minute is logged", method, name, count, trace);
        }
    }
}
