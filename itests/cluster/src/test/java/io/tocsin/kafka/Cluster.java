package io.tocsin.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.Ports;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Two Karaf nodes that have the same device files, and the simulated devices that those files describe. */
final class Cluster implements AutoCloseable {
    final TestTopic topic;
    final Map<String, SimulatedDevice> devices = new TreeMap<>();
    final Karaf east = Karaf.unpack();
    final Karaf west = Karaf.unpack();
    private final Simulator simulator = new Simulator();

    Cluster(int deviceCount) throws IOException {
        this(TestTopic.fresh(), deviceCount);
    }

    Cluster(TestTopic topic, int deviceCount) throws IOException {
        this.topic = topic;
        for (int n = 0; n < deviceCount; n++) {
            SimulatedDevice device = simulator.device().start();
            devices.put("edge-" + n, device);
            east.configure("io.tocsin.device-edge-" + n, device.configuration());
            west.configure("io.tocsin.device-edge-" + n, device.configuration());
        }
    }

    /** Adds a device that calls both nodes, again and again, since it cannot know which is its owner. */
    void addCallHomeDevice(String name) throws IOException {
        SimulatedDevice device = simulator.device().start();
        devices.put(name, device);
        for (Karaf node : List.of(east, west)) {
            int port = Ports.free();
            node.configure("io.tocsin.callhome", Map.of("port", port));
            node.configure(
                    "io.tocsin.device-" + name,
                    Map.of(
                            "callhome",
                            true,
                            "host.key",
                            device.hostKeyFingerprint(),
                            "username",
                            device.username(),
                            "password",
                            device.password()));
            device.callHome(port);
        }
    }

    /** Gives a node, running or not, the file that makes it a member. */
    Karaf configureAsMember(Karaf node, Map<String, String> keys) {
        Map<String, String> all = new HashMap<>(
                Map.of("bootstrap.servers", topic.broker().address(), "topic", topic.name(), "node", nameOf(node)));
        all.putAll(keys);
        return node.configure("io.tocsin.cluster", all);
    }

    String nameOf(Karaf node) {
        return node.equals(east) ? "east" : "west";
    }

    /** Waits until both nodes collect, and each names the other as the owner of the rest. */
    void awaitSharing() {
        Wait.that("the nodes share the devices").ignoreExceptions().untilAsserted(() -> {
            Map<String, String> owners = owners(east);
            assertThat(owners).hasSize(devices.size()).isEqualTo(owners(west));
            assertThat(Set.copyOf(owners.values())).containsExactlyInAnyOrder("east", "west");
            assertThat(devices.values()).allMatch(device -> device.subscriptions() == 1);
        });
    }

    void awaitSoleOwner(Karaf node) {
        Wait.that(nameOf(node) + " has every device")
                .untilAsserted(() -> assertThat(owners(node).values())
                        .hasSize(devices.size())
                        .containsOnly(nameOf(node)));
    }

    /** Returns the owner of each device that the node has either subscribed to or left to another node. */
    Map<String, String> owners(Karaf node) {
        Map<String, String> owners = new TreeMap<>();
        for (JsonNode device : node.records("tocsin:devices")) {
            String owner = device.path("owner").asText();
            if (device.path("state").asText().equals(owner.equals(nameOf(node)) ? "subscribed" : "standby")) {
                owners.put(device.path("name").asText(), owner);
            }
        }
        return owners;
    }

    @Override
    public void close() {
        east.close();
        west.close();
        simulator.close();
    }
}
