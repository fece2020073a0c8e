package io.tocsin.registry.osgi;

import io.tocsin.api.EventConsumer;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigProblems;
import io.tocsin.registry.EventRegistry;
import io.tocsin.registry.StandingSubscription;
import org.jspecify.annotations.Nullable;

/** Keeps one consumer subscribed, and lists the reason for as long as it cannot be. */
final class ConsumerBinding {
    private final ConfigProblems problems;
    private final String origin;
    private @Nullable StandingSubscription subscription;
    private Registration listed = () -> {};
    private String lastProblem = "";

    /** {@code origin} is the file or the service that asks for the subscription. */
    ConsumerBinding(ConfigProblems problems, String origin) {
        this.problems = problems;
        this.origin = origin;
    }

    void subscribe(EventRegistry registry, SubscriptionRequest request, EventConsumer consumer) {
        subscription = new StandingSubscription(
                registry,
                request,
                origin,
                consumer,
                refusal -> report(refusal.map(ConsumerBinding::describe).orElse("")));
    }

    private static String describe(RefusedException refusal) {
        boolean waiting = refusal.reason() == RefusedException.Reason.NO_SUCH_STREAM;
        return refusal.getMessage() + (waiting ? " yet; waiting for it" : "");
    }

    /** Replaces the listed problem. An empty text removes it. */
    synchronized void report(String problem) {
        if (!problem.equals(lastProblem)) {
            lastProblem = problem;
            listed.close();
            if (!problem.isEmpty()) {
                listed = problems.report(new ConfigException(origin, problem));
            }
        }
    }

    /** With {@code shutdown}, the consumer is told that Tocsin stops. */
    void unsubscribe(boolean shutdown) {
        if (subscription != null && shutdown) {
            subscription.stop();
        } else if (subscription != null) {
            subscription.close();
        }
        report("");
    }
}
