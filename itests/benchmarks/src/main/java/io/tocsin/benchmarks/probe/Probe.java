package io.tocsin.benchmarks.probe;

import io.tocsin.api.Event;
import io.tocsin.api.EventConsumer;
import io.tocsin.api.EventPublisher;
import io.tocsin.api.EventStreams;
import io.tocsin.api.Filter;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.api.alarm.Alarms;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.util.tracker.ServiceTracker;

/** The bundle that consumes events inside the measured Karaf. It runs until that process ends. */
public final class Probe implements BundleActivator {
    private final DeliveryCounter counter = new DeliveryCounter();
    private final List<Subscription> subscriptions = new ArrayList<>();

    @Override
    public void start(BundleContext context) {
        ServiceTracker<EventStreams, EventStreams> tracker = new ServiceTracker<>(context, EventStreams.class, null);
        tracker.open();
        Map<String, ControlChannel.Handler> commands = new HashMap<>(counter.commands());
        commands.put("subscribe", filter -> subscribe(tracker.waitForService(0), filter));
        commands.put("unsubscribe", none -> unsubscribe());
        commands.put("replay", what -> replay(tracker.waitForService(0), what.split(" ", 2)));
        commands.put("raise", count -> raise(service(context, EventPublisher.class), Integer.parseInt(count)));
        commands.put("alarms", none -> service(context, Alarms.class).active().size());
        commands.put("threads", none -> ManagementFactory.getThreadMXBean().getThreadCount());
        commands.put("heap", none -> liveHeap());
        Thread thread = new Thread(() -> serve(commands), "tocsin-probe");
        thread.setDaemon(true);
        thread.start();
    }

    private static void serve(Map<String, ControlChannel.Handler> commands) {
        try {
            ControlChannel.serve(commands);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void stop(BundleContext context) {}

    private int subscribe(EventStreams streams, String filter) {
        SubscriptionRequest request = SubscriptionRequest.of(EventStreams.NETCONF);
        if (!filter.isEmpty()) {
            request = request.filter(
                    filter.startsWith("<")
                            ? Filter.subtree(filter)
                            : Filter.xpath(filter, Map.of("s", DeliveryCounter.ALARM_NAMESPACE)));
        }
        subscriptions.add(streams.subscribe(request, this::count));
        return subscriptions.size();
    }

    private int unsubscribe() {
        subscriptions.forEach(Subscription::close);
        subscriptions.clear();
        return 0;
    }

    private void count(Event event) {
        if (event.type().getNamespaceURI().equals(DeliveryCounter.ALARM_NAMESPACE)) {
            if (counter.isTiming()) {
                counter.recordDelay(event.eventTime());
            }
            counter.add(1);
        }
    }

    /** Replays a stream from a time to its end, and gives the nanoseconds that took. */
    private long replay(EventStreams streams, String[] streamAndTime) throws Exception {
        SubscriptionRequest request = SubscriptionRequest.of(streamAndTime[0])
                .since(Instant.parse(streamAndTime[1]))
                .replayOnly();
        CompletableFuture<Long> ended = new CompletableFuture<>();
        long start = System.nanoTime();
        streams.subscribe(request, new EventConsumer() {
            @Override
            public void onEvent(Event event) {
                count(event);
            }

            @Override
            public void onEnd(Subscription.End end, String detail) {
                ended.complete(System.nanoTime());
            }
        });
        return ended.get(3, TimeUnit.MINUTES) - start;
    }

    private static <T> T service(BundleContext context, Class<T> type) {
        return context.getService(Objects.requireNonNull(context.getServiceReference(type), type + " is not running"));
    }

    /** Raises alarms of RFC 8632, spread over 100 sources. */
    private static int raise(EventPublisher publisher, int count) {
        String alarm =
                "<alarm-notification xmlns='urn:ietf:params:xml:ns:yang:ietf-alarms'><resource>et-0/0/%1$d</resource>"
                        + "<alarm-type-id xmlns:t='urn:example:alarms'>t:loss-of-signal</alarm-type-id><alarm-type-qualifier/>"
                        + "<time>2026-01-31T08:00:00Z</time><perceived-severity>major</perceived-severity>"
                        + "<alarm-text>Loss of signal on et-0/0/%1$d</alarm-text></alarm-notification>";
        for (int i = 1; i <= count; i++) {
            CompletableFuture<?> stored = publisher.publish("raised-" + i % 100, alarm.formatted(i));
            if (i % 1_000 == 0) {
                stored.join();
            }
        }
        return count;
    }

    private static long liveHeap() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
