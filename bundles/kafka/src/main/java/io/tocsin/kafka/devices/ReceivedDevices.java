package io.tocsin.kafka.devices;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.DefinedDevices;
import io.tocsin.internal.text.Texts;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * Gives the devices that other nodes define to this node's configuration. The node's own definition of a name wins, and
 * after it that of the node whose name sorts first.
 */
final class ReceivedDevices implements AutoCloseable {
    private final String node;
    private final ConfigFiles.Source source;
    private final ReceivedFiles files;
    private List<String> conflicts = List.of();
    private List<String> fileProblems = List.of();
    private Set<String> refusedDevices = Set.of();
    private Set<String> refusedNodes = Set.of();
    private int count;

    ReceivedDevices(String node, ConfigFiles configuration, Path folder) {
        this.node = node;
        source = configuration.openSource(ConfigFiles.Precedence.CLUSTER);
        files = new ReceivedFiles(folder);
    }

    void apply(DeviceTable table, LocalDefinitions local, Set<String> retiredNodes) {
        Map<String, NavigableMap<String, SharedDefinition>> byDeviceAndNode = new TreeMap<>();
        refusedDevices = new HashSet<>();
        refusedNodes = new HashSet<>();
        table.rows().forEach((key, row) -> {
            if (!key.node().equals(node) && !retiredNodes.contains(key.node())) {
                row.good()
                        .ifPresent(good -> byDeviceAndNode
                                .computeIfAbsent(key.device(), device -> new TreeMap<>())
                                .put(key.node(), good.definition()));
                if (row.trust() == DeviceTable.Trust.REFUSED) {
                    refusedDevices.add(key.device());
                    refusedNodes.add(key.node());
                }
            }
        });
        conflicts = new ArrayList<>();
        fileProblems = List.of();
        List<ConfigDefinition> definitions = new ArrayList<>();
        Set<String> usedFiles = new HashSet<>();
        byDeviceAndNode.forEach((device, byNode) -> {
            // A device that this node defines too is given as well, so that it has no gap if its file is deleted here.
            Map.Entry<String, SharedDefinition> first = byNode.firstEntry();
            definitions.add(toConfiguration(device, first.getKey(), first.getValue()));
            usedFiles.addAll(first.getValue().files().values());
            Optional.ofNullable(local.shareable().get(device)).ifPresent(own -> byNode.put(node, own));
            conflict(device, byNode).ifPresent(conflicts::add);
        });
        source.set(definitions);
        count = (int) byDeviceAndNode.keySet().stream()
                .filter(device -> !local.defines(device))
                .count();
        deleteFilesBut(usedFiles);
    }

    /** Returns whether a file could not be written or deleted, so that the definitions should be applied again. */
    boolean hasFileProblem() {
        return !fileProblems.isEmpty();
    }

    /** Returns how many devices this node knows only from other nodes. */
    int count() {
        return count;
    }

    /** Returns the devices whose rows this node cannot read, or does not trust. */
    Set<String> refusedDevices() {
        return refusedDevices;
    }

    List<String> problems(boolean hasSecret) {
        List<String> problems = new ArrayList<>(fileProblems);
        conflicts.stream().limit(DeviceNames.MAX_LISTED).forEach(problems::add);
        if (conflicts.size() > DeviceNames.MAX_LISTED) {
            problems.add((conflicts.size() - DeviceNames.MAX_LISTED)
                    + " more devices are defined differently by two nodes.");
        }
        if (hasSecret && !refusedDevices.isEmpty()) {
            problems.add(
                    "What node " + DeviceNames.list(refusedNodes) + " shares of " + DeviceNames.list(refusedDevices)
                            + " is refused: that node has another secret in io.tocsin.cluster.cfg, or the record in Kafka was"
                            + " altered or replaced by an older one.");
        }
        return problems;
    }

    @Override
    public void close() {
        source.close();
        deleteFilesBut(Set.of());
    }

    private ConfigDefinition toConfiguration(String device, String definingNode, SharedDefinition shared) {
        ConfigFile file = new ConfigFile(DefinedDevices.PID, device, "node " + definingNode + ", " + shared.origin());
        Map<String, String> values = new HashMap<>(shared.values());
        try {
            for (Map.Entry<String, String> named : shared.files().entrySet()) {
                values.put(named.getKey(), files.pathOf(named.getValue()).toString());
            }
        } catch (IOException e) {
            fileProblems =
                    List.of("The key files of shared devices cannot be stored: " + Texts.printable(e.toString()));
            return ConfigDefinition.unreadable(file, "this node cannot store its key files");
        }
        return ConfigDefinition.ofText(file, values);
    }

    private void deleteFilesBut(Set<String> used) {
        try {
            files.retain(used);
        } catch (IOException e) {
            fileProblems = List.of("A key file of a shared device cannot be deleted: " + Texts.printable(e.toString()));
        }
    }

    private static Optional<String> conflict(String device, NavigableMap<String, SharedDefinition> byNode) {
        Map.Entry<String, SharedDefinition> first = byNode.firstEntry();
        return byNode.entrySet().stream()
                .flatMap(other -> first.getValue().differenceFrom(other.getValue()).stream()
                        .map(difference -> Texts.printable(device + " is defined differently by node " + first.getKey()
                                + " (" + first.getValue().origin() + ") and node " + other.getKey() + " ("
                                + other.getValue().origin() + "), " + difference
                                + ". What is used depends on its owner; remove one, or make them equal.")))
                .findFirst();
    }
}
