package io.tocsin.benchmarks;

import io.tocsin.benchmarks.RoundRunner.Speed;
import io.tocsin.benchmarks.peers.RawSshdPeer;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.Ports;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.Closeable;
import java.util.List;
import org.apache.sshd.client.session.ClientSession;

/** To NETCONF clients, from Tocsin and from bare MINA SSHD. The clients are in this process. */
final class ServeBenchmark {
    private static final String PEER = "raw MINA SSHD";
    private static final int DELIVERIES = 1_000_000;
    private static final int SUBSCRIBERS = 100;

    private interface Scenario {
        Speed run(MeasuredProcess tocsin, SimulatedDevice device, CountingClients clients) throws Exception;
    }

    private ServeBenchmark() {}

    static List<Comparison> replay(RoundRunner rounds) throws Exception {
        Speed peer = measureRawSshd("replay-raw", 1, rounds);
        Speed tocsinResult = measureTocsin((tocsin, device, clients) -> {
            tocsin.command("subscribe");
            CollectBenchmark.flood(device, tocsin, DELIVERIES, DELIVERIES);
            ClientSession session = clients.logIn();
            return rounds.measureSpeed("replay-tocsin", tocsin, DELIVERIES, () -> {
                try (Closeable client = clients.subscribe(session, "<startTime>2000-01-01T00:00:00Z</startTime>")) {
                    clients.awaitEvents(DELIVERIES);
                }
            });
        });
        return comparisons("Replay to a NETCONF client", tocsinResult, peer);
    }

    static List<Comparison> live(RoundRunner rounds) throws Exception {
        Speed peer = measureRawSshd("live-raw", SUBSCRIBERS, rounds);
        Speed tocsinResult = measureTocsin((tocsin, device, clients) -> {
            subscribe(clients, SUBSCRIBERS);
            return rounds.measureSpeed("live-tocsin", tocsin, DELIVERIES, () -> {
                var sent = device.flood(DELIVERIES / SUBSCRIBERS);
                clients.awaitEvents(DELIVERIES);
                sent.join();
            });
        });
        return comparisons("100 live NETCONF subscribers", tocsinResult, peer);
    }

    private static List<Comparison> comparisons(String work, Speed tocsinResult, Speed peer) {
        return List.of(
                Comparison.of(work, "events/s", tocsinResult.rate(), PEER, peer.rate())
                        .atLeast(0.5),
                Comparison.of(work + ", CPU an event sent", "µs", tocsinResult.cpu(), PEER, peer.cpu()));
    }

    private static void subscribe(CountingClients clients, int count) throws Exception {
        for (int i = 0; i < count; i++) {
            clients.subscribe(clients.logIn(), "");
        }
    }

    private static Speed measureRawSshd(String name, int clientCount, RoundRunner rounds) throws Exception {
        try (MeasuredProcess server = MeasuredProcess.launch(RawSshdPeer.class);
                CountingClients clients = new CountingClients((int) server.queryLong("port"))) {
            subscribe(clients, clientCount);
            return rounds.measureSpeed(name, server, DELIVERIES, () -> {
                server.command("send " + DELIVERIES / clientCount);
                clients.awaitEvents(DELIVERIES);
            });
        }
    }

    private static Speed measureTocsin(Scenario scenario) throws Exception {
        try (Simulator simulator = new Simulator();
                SimulatedDevice device = simulator.device().start();
                Karaf karaf = MeasuredProcess.distribution();
                MeasuredProcess tocsin = MeasuredProcess.collecting(karaf, device);
                CountingClients clients = new CountingClients(karaf.netconfPort())) {
            Wait.that("the NETCONF server listens").until(() -> Ports.listening(karaf.netconfPort()));
            return scenario.run(tocsin, device, clients);
        }
    }
}
