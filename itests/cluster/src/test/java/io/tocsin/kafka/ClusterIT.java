package io.tocsin.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.AlarmGenerator;
import io.tocsin.simulator.SimulatedDevice;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/**
 * Takes two Karaf nodes under traffic from the switch of the first to Kafka, through failovers, to the removal of the
 * feature.
 */
class ClusterIT {
    private static final Map<String, String> FAST_FAILOVER = Map.of("session.timeout", "4s", "partitions", "4");

    @Test
    void aSubscriberGetsEachEventOnceAndInOrderWhateverBecomesOfTheOtherNodeOrTheBroker() throws IOException {
        try (Cluster cluster = new Cluster(5)) {
            // This name falls in a partition that the group gives to the second node.
            cluster.addCallHomeDevice("edge-5");
            Karaf east = cluster.east;
            Karaf west = cluster.west;
            TestTopic exported = TestTopic.fresh();
            cluster.configureAsMember(west, FAST_FAILOVER).launch();
            startAlone(cluster, exported);

            try (AlarmTraffic traffic = new AlarmTraffic(cluster.devices.values())) {
                Wait.that("the embedded log has a history")
                        .ignoreExceptions()
                        .until(() -> !exported.records().isEmpty());
                Map<String, String> secured = new HashMap<>(FAST_FAILOVER);
                secured.putAll(exported.broker().secured(Broker.PASSWORD));
                cluster.configureAsMember(east, secured).awaitOutput("tocsin:status", "4 of 4");
                try (AlarmSubscriber subscriber = new AlarmSubscriber(east)) {
                    join(cluster, exported);
                    subscriber.catchUp(cluster.devices);

                    west.kill();
                    cluster.awaitSoleOwner(east);
                    subscriber.catchUp(cluster.devices);
                    west.start();
                    cluster.awaitSharing();

                    west.freeze();
                    cluster.awaitSoleOwner(east);
                    subscriber.catchUp(cluster.devices);
                    west.thaw();
                    cluster.awaitSharing();
                    subscriber.catchUp(cluster.devices);

                    exported.broker().stop();
                    east.awaitOutput("tocsin:status", "Collection is paused");
                    exported.broker().start();
                    subscriber.catchUp(cluster.devices);
                    cluster.awaitSharing();
                    subscriber.catchUp(cluster.devices);
                }
            }
            east.awaitOutput("tocsin:status", "Problems       none");
            try (AlarmSubscriber replay = new AlarmSubscriber(west)) {
                replay.catchUp(cluster.devices);
            }
            AlarmTableAudit.awaitAgreement(east, west);
            awaitExport(cluster, exported);
            assertThat(east.log()).doesNotContain(Broker.PASSWORD);
            assertThat(west.log()).contains("This node owns").doesNotContain("ProducerConfig");
            leave(east);
        }
    }

    private static void startAlone(Cluster cluster, TestTopic exported) {
        cluster.east.start().shell("feature:install tocsin-kafka");
        assertThat(kafkaThreads(cluster.east))
                .as("the threads of a feature that no file uses")
                .isEmpty();
        export(cluster.east, exported).awaitOutput("tocsin:subscriptions --format json", "export-all");
        cluster.devices.keySet().forEach(name -> cluster.east.awaitDevice(name, "subscribed"));
    }

    private static void join(Cluster cluster, TestTopic exported) {
        cluster.west.awaitOutput("tocsin:status", "tocsin-kafka").shell("feature:install tocsin-kafka");
        export(cluster.west, exported);
        cluster.awaitSharing();
    }

    private static Karaf export(Karaf node, TestTopic exported) {
        return node.configure(
                "io.tocsin.export-all",
                Map.of(
                        "bootstrap.servers",
                        exported.broker().address(),
                        "topic",
                        exported.name(),
                        "client.compression.type",
                        "zstd"));
    }

    /** An export promises each event at least once. */
    private static void awaitExport(Cluster cluster, TestTopic exported) {
        long sent = cluster.devices.values().stream()
                .mapToLong(SimulatedDevice::alarmsEmitted)
                .sum();
        Wait.that("every alarm is exported")
                .untilAsserted(() -> assertThat(exported.records().stream()
                                .filter(record -> new String(record.value(), UTF_8).contains(AlarmGenerator.NAMESPACE))
                                .map(record -> new String(record.key(), UTF_8) + " "
                                        + AlarmGenerator.sequenceOf(new String(record.value(), UTF_8)))
                                .distinct()
                                .count())
                        .isEqualTo(sent));
    }

    private static void leave(Karaf node) {
        node.unconfigure("io.tocsin.cluster");
        node.shell("feature:uninstall tocsin-kafka");
        Wait.that("Kafka's threads end")
                .untilAsserted(() -> assertThat(kafkaThreads(node)).isEmpty());
        node.awaitOutput("tocsin:replay --limit 1 device/edge-0", "edge-0");
    }

    private static List<String> kafkaThreads(Karaf node) {
        return node.threads().stream().filter(name -> name.contains("kafka")).toList();
    }
}
