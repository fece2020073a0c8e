package io.tocsin.kafka.devices;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.DefinedDevices;
import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.status.MetricSource;
import io.tocsin.internal.status.ProblemSource;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.write.SourceOwners;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/**
 * One node's part in sharing the devices of a cluster. One thread calls {@link #synchronize} again and again; any thread
 * may ask for the problems and the metrics.
 */
public final class DeviceSharing implements ProblemSource, MetricSource, AutoCloseable {
    /** How often the files that hold secrets are read again. */
    private static final Duration REREAD_INTERVAL = Duration.ofSeconds(5);

    /**
     * What the sharing needs of the node that it runs on.
     *
     * @param allLoaded whether every source of devices is loaded, so that a device which is missing was removed
     * @param folder where the key files of other nodes' devices are kept
     */
    public record LocalNode(String name, ConfigFiles configuration, BooleanSupplier allLoaded, Path folder) {}

    private final ClusterTopics topics;
    private final SharingSettings settings;
    private final LocalNode node;
    private final ClusterKeys keys;
    private final DeviceTable table;
    private final DefinitionPublisher publisher;
    private final ReceivedDevices received;
    private final CoverageCheck coverage;
    private Map<String, ConfigDefinition> allDefinitions = Map.of();
    private LocalDefinitions local = new LocalDefinitions(Map.of());
    private Instant lastReread = Instant.EPOCH;
    private boolean localIsComplete;
    private boolean obsoleteRowsRemoved;
    private volatile List<String> problems = List.of();
    private volatile List<MetricSample> metrics = List.of();

    /** The devices of the other nodes are in this node's configuration when this returns, and until it is closed. */
    public DeviceSharing(ClusterTopics topics, SourceOwners owners, SharingSettings settings, LocalNode node)
            throws IOException {
        this.topics = topics;
        this.settings = settings;
        this.node = node;
        keys = new ClusterKeys(settings, topics.layout().name());
        table = new DeviceTable(topics.state(), keys, topics.clock());
        publisher = new DefinitionPublisher(table, node.name(), topics.clock());
        coverage = new CoverageCheck(topics.state(), owners, node.name(), topics.clock());
        topics.state().catchUp();
        received = new ReceivedDevices(node.name(), node.configuration(), node.folder());
        synchronize();
    }

    /** Writes what has changed on this node, and applies what has changed on the others. It blocks. */
    public void synchronize() {
        Optional<String> failure = Optional.empty();
        try {
            exchangeDefinitions();
            coverage.update(node.configuration().definitions(DefinedDevices.PID).keySet(), received.refusedDevices());
        } catch (IOException e) {
            // An outage is in the log's status already.
            failure = topics.brokers().outage().isPresent()
                    ? Optional.empty()
                    : Optional.of("The cluster's devices are out of date: "
                            + topics.clients().describe(e));
        }
        problems = currentProblems(failure);
        metrics = List.of(new MetricSample("cluster")
                .gauge("received_devices", received.count(), "Devices that this node knows only from other nodes.")
                .gauge(
                        "uncollected_devices",
                        coverage.uncollectedCount(),
                        "Devices of this node that no node collects."));
    }

    @Override
    public List<String> problems() {
        return problems;
    }

    @Override
    public List<MetricSample> metrics() {
        return metrics;
    }

    /** Takes the other nodes' devices out of the configuration. This node's rows stay, for the others to collect. */
    @Override
    public void close() {
        received.close();
    }

    private void exchangeDefinitions() throws IOException {
        Instant now = topics.clock().instant();
        boolean reread = Duration.between(lastReread, now).abs().compareTo(REREAD_INTERVAL) >= 0;
        if (reread) {
            lastReread = now;
        }
        boolean tableChanged = table.update(reread && keys.refresh());
        boolean localChanged = updateLocal(reread);
        if (tableChanged || localChanged || (reread && received.hasFileProblem())) {
            received.apply(table, local, settings.retiredNodes());
        }
        removeObsoleteRows();
        if (keys.canEncrypt() && (tableChanged || localChanged || reread)) {
            publisher.publish(local, localIsComplete);
        }
    }

    @SuppressWarnings("ReferenceEquality") // The configuration gives the very same map until a definition changes.
    private boolean updateLocal(boolean reread) {
        Map<String, ConfigDefinition> current = node.configuration().definitions(DefinedDevices.PID);
        if (!keys.isConfigured()
                || (current == allDefinitions && !(reread && (!localIsComplete || local.haveFilesChanged())))) {
            return false;
        }
        allDefinitions = current;
        // It is asked before and after, since a source may start or stop in between.
        boolean loadedBefore = node.allLoaded().getAsBoolean();
        Map<String, ConfigDefinition> own =
                node.configuration().definitions(DefinedDevices.PID, ConfigFiles.Precedence.BUNDLE);
        localIsComplete = loadedBefore && node.allLoaded().getAsBoolean();
        local = new LocalDefinitions(own);
        return true;
    }

    /** This is done once, so that a retired node which turns out to be running is not fought for ever. */
    private void removeObsoleteRows() throws IOException {
        if (!obsoleteRowsRemoved) {
            List<DeviceTable.RowKey> obsolete = table.rows().keySet().stream()
                    .filter(key -> settings.retiredNodes().contains(key.node())
                            || (!keys.isConfigured() && key.node().equals(node.name())))
                    .toList();
            if (!obsolete.isEmpty()) {
                table.change(Map.of(), obsolete);
            }
            obsoleteRowsRemoved = true;
        }
    }

    private List<String> currentProblems(Optional<String> failure) {
        List<String> all = new ArrayList<>();
        failure.ifPresent(all::add);
        keys.problem().ifPresent(all::add);
        publisher.problem().ifPresent(all::add);
        Map<String, Set<String>> byCause = local.unshareable().entrySet().stream()
                .collect(Collectors.groupingBy(
                        Map.Entry::getValue, TreeMap::new, Collectors.mapping(Map.Entry::getKey, Collectors.toSet())));
        byCause.entrySet().stream()
                .limit(DeviceNames.MAX_LISTED)
                .forEach(group -> all.add("The other nodes keep what they last got of "
                        + DeviceNames.list(group.getValue()) + ", if anything, because " + group.getKey() + "."));
        all.addAll(received.problems(keys.isConfigured()));
        all.addAll(coverage.problems());
        return List.copyOf(all);
    }
}
