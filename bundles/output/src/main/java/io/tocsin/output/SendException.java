package io.tocsin.output;

import java.io.IOException;
import java.time.Duration;

/** A receiver's answer that calls for more than the usual retry. The message is shown to operators. */
public final class SendException extends IOException {
    private static final long serialVersionUID = 1L;

    private final boolean refusal;
    private final Duration delay;

    private SendException(String message, boolean refusal, Duration delay) {
        super(message);
        this.refusal = refusal;
        this.delay = delay;
    }

    /** Asks to wait at least this long before the next attempt, as HTTP's {@code Retry-After} does. An hour is the limit. */
    public static SendException retryAfter(String message, Duration delay) {
        return new SendException(message, false, delay);
    }

    /**
     * Says that the receiver will never take this batch. Its events are then sent one by one, and each that is refused
     * again is skipped and counted.
     */
    public static SendException refused(String message) {
        return new SendException(message, true, Duration.ZERO);
    }

    boolean isRefusal() {
        return refusal;
    }

    Duration delay() {
        return delay;
    }
}
