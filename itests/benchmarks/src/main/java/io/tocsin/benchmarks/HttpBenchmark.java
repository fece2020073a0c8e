package io.tocsin.benchmarks;

import io.tocsin.benchmarks.RoundRunner.Speed;
import io.tocsin.benchmarks.peers.RawJettyPeer;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.Ports;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.URLConnection;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.eclipse.jetty.util.IO;

/** Server-Sent Events from Tocsin and from bare Jetty. The clients are in this process. */
final class HttpBenchmark {
    private static final String PEER = "bare Jetty";
    private static final int EVENTS = 200_000;
    private static final String LOGIN = "Basic "
            + Base64.getEncoder().encodeToString((Karaf.ADMIN + ":" + Karaf.PASSWORD).getBytes(StandardCharsets.UTF_8));

    private HttpBenchmark() {}

    static List<Comparison> measure(RoundRunner rounds) throws Exception {
        int port = Ports.free();
        Path response = rounds.folder().resolve("http-response");
        try (Simulator simulator = new Simulator();
                SimulatedDevice device = simulator.device().start();
                Karaf karaf = MeasuredProcess.distribution().configure("io.tocsin.http", Map.of("port", port));
                MeasuredProcess tocsin = MeasuredProcess.collecting(karaf, device);
                MeasuredProcess jetty = MeasuredProcess.launch(RawJettyPeer.class)) {
            Wait.that("the HTTP server listens").until(() -> Ports.listening(port));
            tocsin.command("subscribe");
            CollectBenchmark.flood(device, tocsin, EVENTS, EVENTS);
            saveReplay(port, response);
            long size = Files.size(response);
            int peerPort = (int) jetty.queryLong("serve " + response);

            Speed ours = rounds.measureSpeed("http-tocsin", tocsin, EVENTS, () -> replay(port, size));
            Speed peer = rounds.measureSpeed("http-raw", jetty, EVENTS, () -> replay(peerPort, size));
            long withFew = threadsWithLiveStreams(10, karaf, port, device, tocsin);
            long withMany = threadsWithLiveStreams(1000, karaf, port, device, tocsin);
            String work = "Replay as Server-Sent Events";
            return List.of(
                    Comparison.of(work, "events/s", ours.rate(), PEER, peer.rate())
                            .atLeast(0.5),
                    Comparison.of(work + ", CPU an event sent", "µs", ours.cpu(), PEER, peer.cpu()),
                    Comparison.of(
                                    "1,000 live HTTP streams, threads",
                                    "threads",
                                    (double) withMany,
                                    "10 streams",
                                    (double) withFew)
                            .atMost(1));
        } finally {
            Files.deleteIfExists(response);
        }
    }

    private static void saveReplay(int port, Path file) throws IOException {
        try (InputStream in = open(port, "follow=false&source=busy&limit=" + EVENTS)) {
            Files.copy(in, file, StandardCopyOption.REPLACE_EXISTING);
        }
        try (Stream<String> lines = Files.lines(file)) {
            check(
                    "events",
                    EVENTS,
                    lines.filter(line -> line.startsWith("data: ")).count());
        }
    }

    /** Reads a response from a bare socket, so that the client costs little. Its chunks only add to the size. */
    private static void replay(int port, long size) throws IOException {
        try (Socket socket = request(port, "follow=false&source=busy&limit=" + EVENTS)) {
            byte[] buffer = new byte[256 << 10];
            long received = 0;
            for (int count = 0; count >= 0; count = socket.getInputStream().read(buffer)) {
                received += count;
            }
            check("bytes", size, Math.min(size, received));
        }
    }

    /** Counts Tocsin's own threads once every stream has had an event. */
    private static long threadsWithLiveStreams(
            int count, Karaf karaf, int port, SimulatedDevice device, MeasuredProcess tocsin) throws IOException {
        List<Socket> streams = new ArrayList<>();
        try {
            for (int i = 0; i < count; i++) {
                streams.add(request(port, "source=busy"));
                awaitText(streams.get(i), "id: ");
            }
            CollectBenchmark.flood(device, tocsin, 1, 1);
            for (Socket stream : streams) {
                awaitText(stream, "data: ");
            }
            return karaf.threads().stream()
                    .filter(name -> name.startsWith("tocsin-"))
                    .count();
        } finally {
            streams.forEach(IO::close);
        }
    }

    private static void awaitText(Socket socket, String text) throws IOException {
        byte[] buffer = new byte[4096];
        StringBuilder received = new StringBuilder();
        while (received.indexOf(text) < 0) {
            int count = socket.getInputStream().read(buffer);
            if (count < 0) {
                throw new EOFException("the stream ended after: " + received);
            }
            received.append(new String(buffer, 0, count, StandardCharsets.ISO_8859_1));
        }
    }

    private static Socket request(int port, String query) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setSoTimeout((int) Wait.TIMEOUT.toMillis());
        String head = "GET /api/events?" + query + " HTTP/1.1\r\nHost: localhost\r\nAccept: text/event-stream\r\n"
                + "Authorization: " + LOGIN + "\r\nConnection: close\r\n\r\n";
        socket.getOutputStream().write(head.getBytes(StandardCharsets.US_ASCII));
        return socket;
    }

    private static InputStream open(int port, String query) throws IOException {
        URLConnection connection = URI.create("http://" + Karaf.HOST + ":" + port + "/api/events?" + query)
                .toURL()
                .openConnection();
        connection.setRequestProperty("Accept", "text/event-stream");
        connection.setRequestProperty("Authorization", LOGIN);
        return connection.getInputStream();
    }

    private static void check(String what, long expected, long actual) throws IOException {
        if (actual != expected) {
            throw new IOException("expected " + expected + " " + what + ", but got " + actual);
        }
    }
}
