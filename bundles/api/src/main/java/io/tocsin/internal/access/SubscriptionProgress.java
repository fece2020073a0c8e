package io.tocsin.internal.access;

import java.time.Duration;

/**
 * How a subscription is doing.
 *
 * @param sent events handed to the consumer
 * @param excluded events of the stream that a filter or an access rule held back
 * @param errors calls in which the consumer threw
 * @param lag how long the oldest event that it has yet to get has been waiting; zero when it is up to date
 */
public record SubscriptionProgress(State state, long sent, long excluded, long errors, Duration lag) {
    /** Where the cursor is. */
    public enum State {
        REPLAYING,
        LIVE,
        /** Past its replay, but reading from disk because it did not keep up. */
        BEHIND
    }
}
