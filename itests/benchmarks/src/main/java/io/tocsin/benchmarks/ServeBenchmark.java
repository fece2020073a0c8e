package io.tocsin.benchmarks;

import io.tocsin.benchmarks.Rounds.Speed;
import io.tocsin.benchmarks.peers.RawSshd;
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

    private interface Trial {
        Speed run(MeasuredProcess tocsin, SimulatedDevice device, CountingClients audience) throws Exception;
    }

    private ServeBenchmark() {}

    static List<Figure> replay(Rounds rounds) throws Exception {
        Speed peer = raw("replay-raw", 1, rounds);
        Speed ours = tocsin((tocsin, device, audience) -> {
            tocsin.order("subscribe");
            CollectBenchmark.flood(device, tocsin, DELIVERIES, DELIVERIES);
            ClientSession session = audience.logIn();
            return rounds.speed("replay-tocsin", tocsin, DELIVERIES, () -> {
                try (Closeable client = audience.subscribe(session, "<startTime>2000-01-01T00:00:00Z</startTime>")) {
                    audience.take(DELIVERIES);
                }
            });
        });
        return figures("Replay to a NETCONF client", ours, peer);
    }

    static List<Figure> live(Rounds rounds) throws Exception {
        Speed peer = raw("live-raw", SUBSCRIBERS, rounds);
        Speed ours = tocsin((tocsin, device, audience) -> {
            subscribe(audience, SUBSCRIBERS);
            return rounds.speed("live-tocsin", tocsin, DELIVERIES, () -> {
                var sent = device.flood(DELIVERIES / SUBSCRIBERS);
                audience.take(DELIVERIES);
                sent.join();
            });
        });
        return figures("100 live NETCONF subscribers", ours, peer);
    }

    private static List<Figure> figures(String work, Speed ours, Speed peer) {
        return List.of(
                Figure.of(work, "events/s", ours.rate(), PEER, peer.rate()).atLeast(0.5),
                Figure.of(work + ", CPU an event sent", "µs", ours.cpu(), PEER, peer.cpu()));
    }

    private static void subscribe(CountingClients audience, int clients) throws Exception {
        for (int i = 0; i < clients; i++) {
            audience.subscribe(audience.logIn(), "");
        }
    }

    private static Speed raw(String name, int clients, Rounds rounds) throws Exception {
        try (MeasuredProcess server = MeasuredProcess.launch(RawSshd.class);
                CountingClients audience = new CountingClients((int) server.number("port"))) {
            subscribe(audience, clients);
            return rounds.speed(name, server, DELIVERIES, () -> {
                server.order("send " + DELIVERIES / clients);
                audience.take(DELIVERIES);
            });
        }
    }

    private static Speed tocsin(Trial trial) throws Exception {
        try (Simulator simulator = new Simulator();
                SimulatedDevice device = simulator.device().start();
                Karaf karaf = MeasuredProcess.distribution();
                MeasuredProcess tocsin = MeasuredProcess.collecting(karaf, device);
                CountingClients audience = new CountingClients(karaf.netconfPort())) {
            Wait.that("the NETCONF server listens").until(() -> Ports.listening(karaf.netconfPort()));
            return trial.run(tocsin, device, audience);
        }
    }
}
