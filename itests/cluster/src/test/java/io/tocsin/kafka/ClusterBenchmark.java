package io.tocsin.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.NetconfClient;
import io.tocsin.simulator.SimulatedDevice;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Prints the figures of docs/cluster.md. The devices and the broker run in this process. */
final class ClusterBenchmark {
    private static final int DEVICES = 12;
    private static final int EVENTS_A_DEVICE = 25_000;
    private static final int ROUNDS = 5;
    private static final int WARM_UP = 3;
    private static final String END = "<end xmlns='urn:example:measure'/>";
    private static final String ONLY_ENDS = "<filter type='subtree'>" + END + "</filter>";

    private ClusterBenchmark() {}

    public static void main(String[] parts) throws IOException {
        for (String part : parts.length > 0 ? parts : new String[] {"embedded", "kafka", "kill", "freeze", "stop"}) {
            try (Cluster cluster = new Cluster(DEVICES)) {
                switch (part) {
                    case "embedded" -> speed(part, cluster, cluster.east);
                    case "kafka" -> speed(part, cluster, cluster.configureAsMember(cluster.east, Map.of()));
                    case "kill" -> failover(part, cluster, cluster.west::kill, cluster.west::start);
                    case "freeze" -> failover(part, cluster, cluster.west::freeze, cluster.west::thaw);
                    case "stop" -> failover(part, cluster, cluster.west::stop, cluster.west::start);
                    default ->
                        System.err.println(
                                "unknown part " + part + "; the parts are embedded, kafka, kill, freeze and stop");
                }
            }
        }
        // The broker's threads would keep the process alive.
        System.exit(0);
    }

    private static Karaf start(Karaf node) {
        node.launch().awaitOutput("tocsin:status", "Devices").shell("feature:install tocsin-kafka");
        return node.awaitTocsin();
    }

    private static void speed(String log, Cluster cluster, Karaf node) {
        start(node);
        cluster.devices.keySet().forEach(name -> node.awaitDevice(name, "subscribed"));
        double events = DEVICES * EVENTS_A_DEVICE;
        try (NetconfClient client = node.netconf(Karaf.ADMIN).subscribe(ONLY_ENDS)) {
            IntStream.range(0, WARM_UP).forEach(round -> flood(cluster, client));
            Duration before = cpu(node);
            print(log + ": events a second", ROUNDS, () -> events / seconds(() -> flood(cluster, client)));
            print(
                    log + ": the node's CPU an event, µs",
                    1,
                    () -> cpu(node).minus(before).toNanos() / 1e3 / events / ROUNDS);
            SimulatedDevice device = cluster.devices.get("edge-0");
            print(
                    log + ": delay of a lone event, ms",
                    201,
                    () -> 1e3
                            * seconds(() -> {
                                device.emit(END);
                                client.notification();
                            }));
        }
        print(log + ": events replayed a second", 3, () -> events * (WARM_UP + ROUNDS) / seconds(() -> replay(node)));
        JsonNode store = node.records("tocsin:status").get(0).path("store");
        print(log + ": bytes stored an event", 1, () -> store.path("bytes").asDouble() / events / (WARM_UP + ROUNDS));
    }

    /** A device's last event reaches the client only when all before it have been stored, read back and filtered. */
    private static void flood(Cluster cluster, NetconfClient client) {
        cluster.devices.values().forEach(device -> device.flood(EVENTS_A_DEVICE).thenRunAsync(() -> device.emit(END)));
        cluster.devices
                .values()
                .forEach(device -> assertThat(client.notification()).contains("urn:example:measure"));
    }

    private static void replay(Karaf node) {
        try (NetconfClient client = node.netconf(Karaf.ADMIN)) {
            client.subscribe(ONLY_ENDS + "<startTime>1970-01-01T00:00:00Z</startTime>");
            assertThat(Stream.generate(client::notification)
                            .takeWhile(next -> !next.contains("replayComplete"))
                            .count())
                    .isGreaterThan(DEVICES * (WARM_UP + ROUNDS));
        }
    }

    private static void failover(String name, Cluster cluster, Runnable fault, Runnable repair) {
        start(cluster.configureAsMember(cluster.east, Map.of()));
        start(cluster.configureAsMember(cluster.west, Map.of()));
        cluster.awaitSharing();
        try (AlarmTraffic traffic = new AlarmTraffic(cluster.devices.values());
                AlarmSubscriber subscriber = new AlarmSubscriber(cluster.east)) {
            print(name + ": failover, s", 3, () -> failoverSeconds(cluster, subscriber, fault, repair));
        }
    }

    /** From the start of a fault until the other node has delivered an event that each device sent after it. */
    private static double failoverSeconds(
            Cluster cluster, AlarmSubscriber subscriber, Runnable fault, Runnable repair) {
        subscriber.catchUp(cluster.devices);
        double seconds = seconds(() -> {
            fault.run();
            cluster.devices.values().forEach(device -> device.emitAlarms(1));
            subscriber.catchUp(cluster.devices);
        });
        repair.run();
        cluster.awaitSharing();
        return seconds;
    }

    private static Duration cpu(Karaf node) {
        return ProcessHandle.of(node.pid())
                .flatMap(process -> process.info().totalCpuDuration())
                .orElseThrow();
    }

    private static double seconds(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }

    private static void print(String what, int rounds, DoubleSupplier round) {
        double[] values = DoubleStream.generate(round).limit(rounds).sorted().toArray();
        System.out.printf(
                Locale.ROOT,
                "%-44s %,12.1f  (%,.1f to %,.1f)%n",
                what,
                values[rounds / 2],
                values[0],
                values[rounds - 1]);
    }
}
