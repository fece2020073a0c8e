package io.tocsin.output;

import java.io.IOException;
import java.time.Duration;

/** A failure to send, with what the output should do about it. The message is shown to operators. */
public final class SendException extends IOException {
    private static final long serialVersionUID = 1L;

    private final boolean refusal;
    private final Duration delay;

    private SendException(String message, boolean refusal, Duration delay) {
        super(message);
        this.refusal = refusal;
        this.delay = delay;
    }

    /** Asks for the usual retry. It has no cause, so nothing but the message can reach the status or the log. */
    public static SendException failed(String message) {
        return new SendException(message, false, Duration.ZERO);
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

    public boolean isRefusal() {
        return refusal;
    }

    Duration delay() {
        return delay;
    }
}
