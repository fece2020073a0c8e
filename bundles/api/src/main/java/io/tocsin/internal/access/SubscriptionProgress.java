package io.tocsin.internal.access;

import java.time.Duration;

/**
 * The counters and the lag of a subscription.
 *
 * @param sent events handed to the consumer
 * @param excluded events of the stream that a filter or an access rule held back
 * @param errors calls in which the consumer threw
 * @param lag how long the oldest event that it has yet to get has been waiting; zero when it is up to date
 */
public record SubscriptionProgress(State state, long sent, long excluded, long errors, Duration lag) {
    /** Says which part of the log the subscription is reading. */
    public enum State {
        REPLAYING,
        LIVE,
        /** The replay is over, but the subscription reads from disk because its consumer did not keep up. */
        BEHIND
    }
}
