package io.tocsin.metrics;

import io.tocsin.internal.access.StreamStatus;
import io.tocsin.internal.access.SubscriptionProgress;
import io.tocsin.internal.access.SubscriptionStatus;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.MetricSample;
import java.time.Instant;
import java.util.Locale;

/** Names and explains each metric. Dashboards and alerts depend on these names, so they must not change. */
final class MetricDefinitions {
    private MetricDefinitions() {}

    static MetricSample of(DeviceStatus device) {
        DeviceStatus.Counters counters = device.counters();
        long refused =
                device.feeds().stream().filter(feed -> feed.error().isPresent()).count();
        return new MetricSample("device")
                .label("device", device.name())
                .text("state", lower(device.state()), "The state, as tocsin:devices shows it.")
                .text("error", device.error().orElse(""), "The last cause of failure.")
                .text("owner", device.owner(), "In a cluster, the node that collects from the device.")
                .flag(
                        "up",
                        device.state() == DeviceStatus.State.SUBSCRIBED,
                        "1 if this node is subscribed to the device.")
                .flag(
                        "disabled",
                        device.state() == DeviceStatus.State.DISABLED,
                        "1 if an operator has disabled the device.")
                .gauge("refused_feeds", refused, "Streams and push subscriptions that the device refuses.")
                .seconds(
                        "last_event_timestamp",
                        device.lastEvent().map(Instant::toEpochMilli).orElse(0L),
                        "When the last event arrived, in Unix time; 0 if none has.")
                .counter("events", counters.events(), "Events stored from the device.")
                .counter("received_bytes", counters.bytes(), "Bytes of the events stored from the device.")
                .counter("reconnects", counters.reconnects(), "Times that the device was connected to again.")
                .counter("repeats", counters.repeats(), "Replayed events that were dropped as stored already.")
                .counter("gaps", counters.gaps(), "Gaps announced by an events-missed event.")
                .counter("rejected", counters.rejected(), "Messages that could not be read.")
                .counter("repaired", counters.repaired(), "Events in which a character or the time was replaced.");
    }

    static MetricSample of(StreamStatus stream) {
        return new MetricSample("stream")
                .label("stream", stream.definition().name())
                .counter("events", stream.events(), "Events that entered the stream.")
                .gauge("subscriptions", stream.subscriptions(), "Open subscriptions to the stream.");
    }

    static MetricSample of(SubscriptionStatus subscription) {
        SubscriptionProgress progress = subscription.progress();
        return new MetricSample("subscription")
                .label("id", Long.toString(subscription.id()))
                .label("stream", subscription.target())
                .label("receiver", subscription.receiver())
                .label("durable", subscription.durableName().orElse(""))
                .text("state", lower(progress.state()), "The state, as tocsin:subscriptions shows it.")
                .flag(
                        "replaying",
                        progress.state() == SubscriptionProgress.State.REPLAYING,
                        "1 during a replay that was asked for.")
                .seconds("lag", progress.lag().toMillis(), "How long the oldest undelivered event has been waiting.")
                .counter("events", progress.sent(), "Events handed to the receiver.")
                .counter("excluded", progress.excluded(), "Events that a filter or an access rule held back.")
                .counter("errors", progress.errors(), "Calls in which the consumer threw.");
    }

    static MetricSample of(LogStatus log) {
        return new MetricSample("store")
                .text("location", log.location(), "The directory, or the topic and its brokers.")
                .text("problem", log.problem().orElse(""), "Why the store takes no events.")
                .flag("writable", log.problem().isEmpty(), "1 if the store takes events.")
                .gauge("retained_events", log.events(), "Events that are kept.")
                .gauge("size_bytes", log.bytes(), "The room that the kept events take.")
                .gauge("limit_bytes", log.maxBytes(), "The room that retention allows; 0 if unknown.")
                .seconds(
                        "start_timestamp",
                        log.aged().orElse(log.created()).toEpochMilli(),
                        "How far back the log reaches, in Unix time.")
                .counter("events", log.appended(), "Events appended.")
                .counter("damaged_batches", log.damagedBatches(), "Batches found unreadable.");
    }

    static MetricSample ofNode(boolean ready, int subscriptions, int sessions, int configProblems) {
        return new MetricSample("node")
                .flag("ready", ready, "1 if the store and the registry are running.")
                .gauge("subscriptions", subscriptions, "Open subscriptions.")
                .gauge("sessions", sessions, "Open sessions of NETCONF clients.")
                .gauge(
                        "config_problems",
                        configProblems,
                        "Problems and hints about the configuration, as in the status.");
    }

    private static String lower(Enum<?> state) {
        return state.name().toLowerCase(Locale.ROOT);
    }
}
