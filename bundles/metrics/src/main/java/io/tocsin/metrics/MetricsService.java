package io.tocsin.metrics;

import io.tocsin.config.ConfigProblems;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.access.SubscriptionStatus;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.status.MetricSource;
import io.tocsin.internal.status.NetconfSessions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** The service that reads the metrics of whichever parts are running. It is needed most when some are not. */
@Component(service = MetricsService.class)
public final class MetricsService {
    /** Clients can open millions of subscriptions, and each would be a bean and several time series. */
    static final int MAX_SUBSCRIPTIONS = 1000;

    private static final Comparator<SubscriptionStatus> MOST_LAG_FIRST = Comparator.<SubscriptionStatus>comparingLong(
                    each -> -each.progress().lag().toSeconds())
            .thenComparingLong(SubscriptionStatus::id);

    @Reference(policy = ReferencePolicy.DYNAMIC)
    final List<ManagedDevice> devices = new CopyOnWriteArrayList<>();

    @Reference(policy = ReferencePolicy.DYNAMIC)
    final List<MetricSource> sources = new CopyOnWriteArrayList<>();

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    volatile @Nullable EventLog log;

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    volatile @Nullable AccessViews views;

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    volatile @Nullable ConfigProblems problems;

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    volatile @Nullable NetconfSessions sessions;

    /** Everything, as it is now. Never blocks. */
    public List<MetricSample> read() {
        Optional<AccessView> view = Optional.ofNullable(views).map(AccessViews::unrestricted);
        List<SubscriptionStatus> subscriptions =
                view.map(AccessView::subscriptions).orElse(List.of());
        List<MetricSample> readings = new ArrayList<>();
        readings.add(MetricDefinitions.ofNode(
                view.isPresent(),
                subscriptions.size(),
                Optional.ofNullable(sessions)
                        .map(server -> server.sessions().size())
                        .orElse(0),
                Optional.ofNullable(problems).map(open -> open.all().size()).orElse(0)));
        Optional.ofNullable(log).ifPresent(running -> readings.add(MetricDefinitions.of(running.status())));
        readings.addAll(devicesByName().values());
        view.map(AccessView::streams).orElse(List.of()).forEach(stream -> readings.add(MetricDefinitions.of(stream)));
        subscriptions.stream()
                .sorted(MOST_LAG_FIRST)
                .limit(MAX_SUBSCRIPTIONS)
                .forEach(subscription -> readings.add(MetricDefinitions.of(subscription)));
        sources.forEach(source -> readings.addAll(source.metrics()));
        return readings;
    }

    /** While a device is being replaced it can be there twice, and Prometheus refuses a series that comes twice. */
    private Map<String, MetricSample> devicesByName() {
        Map<String, MetricSample> byName = new TreeMap<>();
        devices.stream()
                .map(ManagedDevice::status)
                .forEach(device -> byName.put(device.name(), MetricDefinitions.of(device)));
        return byName;
    }
}
