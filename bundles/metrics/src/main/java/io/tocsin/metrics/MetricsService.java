package io.tocsin.metrics;

import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.SubscriptionStatus;
import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.status.MetricSource;
import io.tocsin.query.NodeServices;
import io.tocsin.query.NodeView;
import io.tocsin.runtime.RateLimitedLog;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the metrics of whichever parts of Tocsin are running. It keeps working while some are stopped. */
@Component(service = MetricsService.class)
public final class MetricsService {
    /** Clients can open millions of subscriptions, and each would be an MBean and several time series. */
    static final int MAX_SUBSCRIPTIONS = 1000;

    private static final Logger LOG = LoggerFactory.getLogger(MetricsService.class);
    private static final Comparator<SubscriptionStatus> LONGEST_LAG_FIRST =
            Comparator.<SubscriptionStatus>comparingLong(
                            subscription -> -subscription.progress().lag().toSeconds())
                    .thenComparingLong(SubscriptionStatus::id);

    @Reference(policy = ReferencePolicy.DYNAMIC)
    final List<MetricSource> sources = new CopyOnWriteArrayList<>();

    private final NodeServices node;
    private final RateLimitedLog errors;

    @Activate
    public MetricsService(@Reference NodeServices node) {
        this.node = node;
        this.errors = new RateLimitedLog(LOG, 1, node.clock());
    }

    /** Returns all metrics as they are now. No two samples have the same kind and first label. */
    public List<MetricSample> read() {
        NodeView view = node.unrestrictedView();
        Optional<AccessView> access = view.accessIfRunning();
        List<SubscriptionStatus> subscriptions =
                access.map(AccessView::subscriptions).orElse(List.of());
        List<MetricSample> samples = new ArrayList<>();
        samples.add(MetricDefinitions.ofNode(
                access.isPresent(),
                subscriptions.size(),
                node.server().map(server -> view.sessions(server).size()).orElse(0),
                view.configProblems().size()));
        node.log().ifPresent(log -> samples.add(MetricDefinitions.of(log.status())));
        view.devices().forEach(device -> samples.add(MetricDefinitions.of(device)));
        access.map(AccessView::streams).orElse(List.of()).forEach(stream -> samples.add(MetricDefinitions.of(stream)));
        subscriptions.stream()
                .sorted(LONGEST_LAG_FIRST)
                .limit(MAX_SUBSCRIPTIONS)
                .forEach(subscription -> samples.add(MetricDefinitions.of(subscription)));
        sources.forEach(source -> samples.addAll(readSafely(source)));
        // A part that is being replaced can be there twice, and Prometheus refuses a series that comes twice.
        Set<List<String>> seen = new HashSet<>();
        return samples.stream().filter(sample -> seen.add(identity(sample))).toList();
    }

    private List<MetricSample> readSafely(MetricSource source) {
        try {
            return source.metrics();
        } catch (RuntimeException e) {
            errors.error("The metrics of " + source.getClass().getName() + " are left out", e);
            return List.of();
        }
    }

    private static List<String> identity(MetricSample sample) {
        return List.of(
                sample.kind(), sample.labels().values().stream().findFirst().orElse(""));
    }
}
