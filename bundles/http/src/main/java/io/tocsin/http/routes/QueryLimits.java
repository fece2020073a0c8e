package io.tocsin.http.routes;

import io.tocsin.http.api.HttpCall;
import io.tocsin.http.api.HttpException;
import io.tocsin.http.config.HttpSettings;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/** Limits how many queries of stored events each user has running, and how much each may read. It is thread-safe. */
final class QueryLimits {
    private final HttpSettings settings;
    private final Map<String, Integer> runningByUser = new HashMap<>();

    QueryLimits(HttpSettings settings) {
        this.settings = settings;
    }

    long maxEvents() {
        return settings.maxQueryEvents();
    }

    /** Returns the refusal of a query that has read too much, given what the query said of it. */
    HttpException tooManyEvents(String detail) {
        return new HttpException(400, detail + " (the limit is query.events.max)");
    }

    /** Counts a query until its call closes, or until the result is run. */
    Runnable admit(HttpCall call) {
        String user = call.user().name();
        synchronized (this) {
            if (runningByUser.getOrDefault(user, 0) >= settings.maxQueries()) {
                throw new HttpException(
                        429, "you have " + settings.maxQueries() + " queries running, the limit queries.max");
            }
            runningByUser.merge(user, 1, Integer::sum);
        }
        AtomicBoolean counted = new AtomicBoolean(true);
        Runnable releaseOnce = () -> {
            if (counted.getAndSet(false)) {
                release(user);
            }
        };
        call.onClose(releaseOnce);
        return releaseOnce;
    }

    private synchronized void release(String user) {
        runningByUser.computeIfPresent(user, (same, count) -> count == 1 ? null : count - 1);
    }
}
