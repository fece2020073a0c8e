package io.tocsin.restconf.subscription;

import io.tocsin.http.api.HttpException;
import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.text.Texts;
import io.tocsin.restconf.message.Encoding;
import io.tocsin.restconf.message.RestconfRequest;
import io.tocsin.restconf.message.ServerSchema;
import io.tocsin.runtime.Deadlines;
import io.tocsin.runtime.RecentFailures;
import io.tocsin.runtime.Threads;
import io.tocsin.servercore.rpc.RpcException;
import io.tocsin.servercore.subscription.PublisherContext;
import io.tocsin.servercore.subscription.ReasonIdentity;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Lists the open event streams and dynamic subscriptions, and holds the threads that they share. It is thread-safe. */
public final class ReceiverTable implements AutoCloseable {
    private static final int THREADS = Math.max(2, Runtime.getRuntime().availableProcessors() / 2);
    private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(5);

    final PublisherContext publisher;
    final ServerSchema schema;
    final ScheduledThreadPoolExecutor threads =
            Threads.scheduler(THREADS, Threads.factory("tocsin-restconf", ReceiverTable.class));
    final RecentFailures failures;
    final AtomicLong expired = new AtomicLong();

    private final Set<RestconfReceiver> all = new HashSet<>();

    /** For each user, their dynamic subscriptions by the token in the URI. */
    private final Map<String, Map<String, SubscriptionReceiver>> byUser = new HashMap<>();

    private boolean closed;

    public ReceiverTable(PublisherContext publisher, ServerSchema schema) {
        this.publisher = publisher;
        this.schema = schema;
        failures = new RecentFailures(publisher.clock());
    }

    /** Returns what went wrong lately, as sentences for an operator. */
    public List<String> problems() {
        return failures.describe().stream().toList();
    }

    public synchronized MetricSample metrics() {
        List<SubscriptionReceiver> dynamic =
                byUser.values().stream().flatMap(own -> own.values().stream()).toList();
        return new MetricSample("restconf")
                .gauge("streams", all.size() - dynamic.size(), "Open event streams of RFC 8040")
                .gauge("subscriptions", dynamic.size(), "Dynamic subscriptions of RFC 8650")
                .gauge(
                        "unfetched_subscriptions",
                        dynamic.stream()
                                .filter(receiver -> !receiver.output.isAttached())
                                .count(),
                        "Dynamic subscriptions that wait for the GET of their URI")
                .counter(
                        "expired_subscriptions",
                        expired.get(),
                        "Dynamic subscriptions whose URI nobody fetched in time");
    }

    /** Adds the receiver of an event stream. The HTTP server's limit on connections bounds their number. */
    synchronized StreamReceiver addStream(RestconfRequest request, Encoding encoding) {
        return add(new StreamReceiver(this, request, encoding));
    }

    /** Adds the receiver of a dynamic subscription, unless the user has {@code subscriptions.max} already. */
    synchronized SubscriptionReceiver addSubscription(RestconfRequest request, Encoding encoding) throws RpcException {
        String user = request.call().user().name();
        int max = publisher.settings().get().subscriptionsMax();
        if (subscriptionsOf(user).size() >= max) {
            throw ReasonIdentity.INSUFFICIENT_RESOURCES.refusal(
                    Texts.quote(user) + " has " + max + " subscriptions, the limit subscriptions.max");
        }
        SubscriptionReceiver receiver = add(new SubscriptionReceiver(
                this, request, encoding, UUID.randomUUID().toString()));
        byUser.computeIfAbsent(user, any -> new HashMap<>()).put(receiver.token, receiver);
        return receiver;
    }

    synchronized Optional<SubscriptionReceiver> byToken(String user, String token) {
        return Optional.ofNullable(subscriptionsOf(user).get(token));
    }

    synchronized Optional<SubscriptionReceiver> byId(String user, long id) {
        return subscriptionsOf(user).values().stream()
                .filter(receiver -> receiver.ids().contains(id))
                .findFirst();
    }

    synchronized void remove(RestconfReceiver receiver) {
        all.remove(receiver);
        if (receiver instanceof SubscriptionReceiver dynamic) {
            byUser.computeIfPresent(dynamic.owner.name(), (user, own) -> {
                own.remove(dynamic.token);
                return own.isEmpty() ? null : own;
            });
        }
    }

    /** Cuts every stream, and waits until the receivers have let go of their subscriptions. */
    @Override
    public void close() {
        List<RestconfReceiver> open;
        synchronized (this) {
            closed = true;
            open = List.copyOf(all);
        }
        open.forEach(receiver -> receiver.executor.execute(() -> receiver.abort("RESTCONF is stopping")));
        CompletableFuture.allOf(open.stream().map(receiver -> receiver.ended).toArray(CompletableFuture<?>[]::new))
                .completeOnTimeout(null, SHUTDOWN_TIMEOUT.toSeconds(), TimeUnit.SECONDS)
                .join();
        Threads.stop(threads, Deadlines.after(SHUTDOWN_TIMEOUT));
    }

    private <R extends RestconfReceiver> R add(R receiver) {
        if (closed) {
            throw new HttpException(503, "RESTCONF is stopping");
        }
        all.add(receiver);
        return receiver;
    }

    private Map<String, SubscriptionReceiver> subscriptionsOf(String user) {
        return byUser.getOrDefault(user, Map.of());
    }
}
