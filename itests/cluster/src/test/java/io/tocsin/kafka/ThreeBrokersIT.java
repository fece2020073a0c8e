package io.tocsin.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import io.tocsin.kafka.client.KafkaFutures;
import io.tocsin.kafka.client.TopicSpec;
import io.tocsin.kafka.topics.ClusterTopics;
import io.tocsin.simulator.AlarmGenerator;
import io.tocsin.simulator.SimulatedDevice;
import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A Kafka cluster of three brokers. Starting it is costly, so one test takes it through all its faults in turn. */
class ThreeBrokersIT {
    private static final String MIN_IN_SYNC = "min.insync.replicas";

    private List<Broker> brokers;
    private Broker first;
    private Broker third;

    @BeforeEach
    void startTwoOfThem() throws IOException {
        brokers = Broker.newCluster(3);
        first = brokers.get(0).start();
        brokers.get(1).start();
        third = brokers.get(2);
    }

    @AfterEach
    void discardThem() {
        // The first goes last, because it is the controller of the others.
        List.of(third, brokers.get(1), first).forEach(Broker::discard);
    }

    @Test
    void topicsAreReplicatedAndNoEventIsLostWhenABrokerAndANodeAreKilled() throws IOException {
        TestTopic topic = newTopic();
        assertThatThrownBy(() -> Node.topics(topic, Clock.systemUTC()))
                .hasMessageContaining("needs 3 replicas, but Kafka knows only 2 brokers");
        TestTopic weak = newTopic();
        ClusterTopics.open(weak.clients(), new TopicSpec(weak.name(), 1, Optional.of(2), Map.of()), Clock.systemUTC())
                .close();

        third.startProcess();
        try (Cluster cluster = new Cluster(topic, 6)) {
            Wait.that("the third broker runs").until(() -> runningBrokers() == 3);
            TestTopic exported = newTopic();
            start(cluster, exported);
            assertWarnsOfFewReplicas(weak);
            killBrokerAndNodeUnderLoad(cluster);
            assertExported(cluster, exported);
        }

        TestTopic late = newTopic();
        Node.topics(late, Clock.systemUTC()).close();
        for (TestTopic each : List.of(topic, late, late.checkpoints(), late.state())) {
            assertThat(each.describe().orElseThrow().partitions())
                    .allMatch(partition -> partition.replicas().size() == 3);
            assertThat(each.setting(MIN_IN_SYNC)).isEqualTo("2");
        }
    }

    private static void start(Cluster cluster, TestTopic exported) {
        for (Karaf node : List.of(cluster.east, cluster.west)) {
            cluster.configureAsMember(node, Map.of("session.timeout", "4s", "partitions", "4"))
                    .configure(
                            "io.tocsin.export-all",
                            Map.of(
                                    "bootstrap.servers",
                                    exported.broker().address(),
                                    "topic",
                                    exported.name(),
                                    "partitions",
                                    3,
                                    "backfill",
                                    "1d"))
                    .launch();
        }
        cluster.west.awaitOutput("tocsin:status", "Devices").shell("feature:install tocsin-kafka");
        cluster.west.awaitOutput("tocsin:status", "4 of 4");
        cluster.east.awaitOutput("tocsin:status", "Devices").shell("feature:install tocsin-kafka");
        cluster.awaitSharing();
    }

    private void killBrokerAndNodeUnderLoad(Cluster cluster) throws IOException {
        try (AlarmTraffic traffic = new AlarmTraffic(cluster.devices.values());
                AlarmSubscriber subscriber = new AlarmSubscriber(cluster.east)) {
            awaitMore(cluster, subscriber);
            assertThat(cluster.topic.describe().orElseThrow().partitions())
                    .as("the partitions, of which the third broker leads some")
                    .anyMatch(partition -> partition.leader().id() == third.id());
            third.kill();
            cluster.west.kill();
            cluster.awaitSoleOwner(cluster.east);
            awaitMore(cluster, subscriber);
        }
        assertThat(runningBrokers()).isEqualTo(2);
        try (AlarmSubscriber replay = new AlarmSubscriber(cluster.east)) {
            replay.catchUp(cluster.devices);
        }
    }

    /** Waits until each device has sent 50 more alarms, and the subscriber has had each of them once and in order. */
    private static void awaitMore(Cluster cluster, AlarmSubscriber subscriber) {
        long target = sent(cluster) + 50L * cluster.devices.size();
        Wait.that("the devices send more").until(() -> sent(cluster) >= target);
        subscriber.catchUp(cluster.devices);
    }

    /** An export may repeat events after a crash. Apart from repeats, it has every alarm in its device's order. */
    private static void assertExported(Cluster cluster, TestTopic exported) {
        Map<String, List<Long>> alarms = Wait.that("every alarm is exported")
                .ignoreExceptions()
                .until(
                        () -> alarmsIn(exported),
                        found -> found.values().stream()
                                        .mapToLong(numbers ->
                                                numbers.stream().distinct().count())
                                        .sum()
                                >= sent(cluster));
        cluster.devices.forEach((name, device) -> assertThat(
                        alarms.get(name).stream().distinct().toList())
                .isEqualTo(LongStream.rangeClosed(1, device.alarmsEmitted())
                        .boxed()
                        .toList()));
        System.out.printf(
                "%d alarms sent, %d exported%n",
                sent(cluster), alarms.values().stream().mapToInt(List::size).sum());
    }

    /** The numbers of the exported alarms, by device. */
    private static Map<String, List<Long>> alarmsIn(TestTopic exported) {
        Map<String, List<Long>> alarms = new HashMap<>();
        for (ConsumerRecord<byte[], byte[]> record : exported.records()) {
            String xml = new String(record.value(), UTF_8);
            if (xml.contains(AlarmGenerator.NAMESPACE)) {
                alarms.computeIfAbsent(new String(record.key(), UTF_8), any -> new ArrayList<>())
                        .add(AlarmGenerator.sequenceOf(xml));
            }
        }
        return alarms;
    }

    private static void assertWarnsOfFewReplicas(TestTopic weak) throws IOException {
        try (Node node = Node.join(weak, "warned")) {
            Wait.that("the status warns of each topic")
                    .untilAsserted(() -> assertThat(node.log().status().warnings())
                            .hasSize(3)
                            .allMatch(warning -> warning.contains("replication factor of 2 rather than 3")));
        }
    }

    private static long sent(Cluster cluster) {
        return cluster.devices.values().stream()
                .mapToLong(SimulatedDevice::alarmsEmitted)
                .sum();
    }

    private int runningBrokers() throws IOException {
        return KafkaFutures.await(first.admin().describeCluster().nodes()).size();
    }

    private TestTopic newTopic() {
        return new TestTopic(first, Broker.newTopic());
    }
}
