package io.tocsin.output;

import io.tocsin.api.Filter;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.config.ConfigException;
import io.tocsin.config.Settings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Describes the output that one file {@code io.tocsin.KIND-NAME.cfg} asks for. Unless told otherwise, it is the durable
 * consumer {@code KIND-NAME}, runs on one node of a cluster, and sends one event at a time. It must not be changed once
 * it has been given to {@link Outputs}.
 */
public final class OutputSpec {
    final Settings settings;
    final String kind;
    final Supplier<BatchSender> senders;
    final List<ConfigException> hints = new ArrayList<>();
    String receiver;
    int batchSize = 1;
    Duration maxRetryDelay = Duration.ofSeconds(30);
    boolean everyNode;

    private final String stream;
    private final Optional<Filter> filter;
    private Optional<Duration> backfill = Optional.empty();
    private boolean durable = true;

    /**
     * Reads the key {@code stream} and the keys of a filter.
     *
     * @param senders makes a sender, without any I/O, each time that the output starts to run on this node
     */
    public OutputSpec(Settings settings, Supplier<BatchSender> senders) throws ConfigException {
        this(settings, settings.text("stream"), settings.filter(), senders);
    }

    /** Describes an output whose stream and filter do not come from its file. */
    public OutputSpec(Settings settings, String stream, Optional<Filter> filter, Supplier<BatchSender> senders) {
        this.settings = settings;
        this.senders = senders;
        String pid = settings.file().pid();
        kind = pid.substring(pid.lastIndexOf('.') + 1);
        receiver = settings.file().fileName();
        this.stream = stream;
        this.filter = filter;
    }

    /** Reads the key {@code backfill}, which says how far back a new output begins. */
    public OutputSpec readBackfill() throws ConfigException {
        if (settings.optional("backfill").isPresent()) {
            backfill = Optional.of(settings.duration("backfill", Duration.ZERO));
        }
        return this;
    }

    /** Sets the most events in a batch. A batch never waits to fill, and also ends once it holds 4 MiB. */
    public OutputSpec batchSize(int events) {
        batchSize = events;
        return this;
    }

    /** Sets how long the delay between attempts may grow. */
    public OutputSpec maxRetryDelay(Duration delay) {
        maxRetryDelay = delay;
        return this;
    }

    /** Sets whether the position is kept across restarts. */
    public OutputSpec durable(boolean keepsPosition) {
        durable = keepsPosition;
        return this;
    }

    /** Runs the output on every node of a cluster, as suits a receiver that is inside the node. */
    public OutputSpec onEveryNode() {
        everyNode = true;
        return this;
    }

    /** Sets what {@code tocsin:subscriptions} shows as the receiver, in place of the file's name. */
    public OutputSpec receiver(String name) {
        receiver = name;
        return this;
    }

    /** Adds a remark about the file, which the status shows while the output is configured. */
    public OutputSpec hint(ConfigException hint) {
        hints.add(hint);
        return this;
    }

    String name() {
        return kind + "-" + settings.file().name();
    }

    SubscriptionRequest request(Instant now) {
        SubscriptionRequest request = SubscriptionRequest.of(stream);
        request = filter.map(request::filter).orElse(request);
        request = backfill.map(now::minus).map(request::since).orElse(request);
        return durable ? request.durable(name()) : request;
    }
}
