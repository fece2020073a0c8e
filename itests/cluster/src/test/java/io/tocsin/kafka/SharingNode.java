package io.tocsin.kafka;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.DefinedDevices;
import io.tocsin.internal.log.ClaimListener;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.kafka.cluster.KafkaLog;
import io.tocsin.kafka.devices.DeviceSharing;
import io.tocsin.kafka.devices.SharingSettings;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.kafka.write.SourceOwners;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The sharing of one node, run in this process step by step, with a clock that the test advances. */
final class SharingNode implements AutoCloseable {
    final ConfigFiles files = new ConfigFiles(new ConfigProblems(), Runnable::run);
    final ClusterTopics topics;
    boolean allLoaded = true;
    private final KafkaLog log;
    private final DeviceSharing sharing;
    private volatile Instant now = Instant.now();
    private boolean closed;

    /** Only a node without a secret opens the log, since joining the group takes time that most tests do not need. */
    SharingNode(TestTopic topic, String name, SharingSettings settings, Path folder) throws IOException {
        topics = Node.topics(topic, new AdvancedClock());
        log = settings.secret().isEmpty() ? new KafkaLog(topics, name, Duration.ofSeconds(60)) : null;
        sharing = new DeviceSharing(
                topics,
                log == null ? new NoOwners() : log.owners(),
                settings,
                new DeviceSharing.LocalNode(name, files, () -> allLoaded, folder));
    }

    /** Replaces the node's device files. */
    SharingNode define(Map<String, Map<String, String>> devices) throws IOException {
        files.load(
                devices.entrySet().stream()
                        .map(device -> ConfigDefinition.ofText(
                                new ConfigFile(DefinedDevices.PID, device.getKey()), device.getValue()))
                        .toList(),
                Set.of());
        return synchronize();
    }

    /** Defines devices and claims them, as the collector would. */
    void collect(List<String> names) throws IOException {
        define(names.stream().collect(Collectors.toMap(name -> name, name -> Map.of("host", name))));
        names.forEach(name -> log.claim(name, new ClaimListener() {
            @Override
            public void granted(SourceWriter writer) {}

            @Override
            public void denied(String owner) {}
        }));
    }

    SharingNode advance(int seconds) throws IOException {
        now = now.plusSeconds(seconds);
        return synchronize();
    }

    SharingNode synchronize() throws IOException {
        topics.state().catchUp();
        sharing.synchronize();
        return this;
    }

    Map<String, ConfigDefinition> definitions() {
        return files.definitions(DefinedDevices.PID);
    }

    Map<String, String> device(String name) throws ConfigException {
        return definitions().get(name).text();
    }

    String problems() {
        return String.join("\n", sharing.problems());
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            sharing.close();
            if (log != null) {
                log.close();
            }
            topics.close();
        }
    }

    private static final class NoOwners implements SourceOwners {
        @Override
        public Set<String> claimedWithoutOwner() {
            return Set.of();
        }

        @Override
        public Set<String> ownedElsewhere() {
            return Set.of();
        }
    }

    private final class AdvancedClock extends Clock {
        @Override
        public Instant instant() {
            return now;
        }

        @Override
        public ZoneId getZone() {
            return ZoneOffset.UTC;
        }

        @Override
        public Clock withZone(ZoneId zone) {
            return this;
        }
    }
}
