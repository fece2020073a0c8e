package io.tocsin.benchmarks;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * Compares loading an inventory of 10,000 rows with one of 500. The devices' address is a port of the benchmark's own
 * that refuses connections, so each gets a collector that tries and fails, and the time is Tocsin's alone.
 */
final class InventoryBenchmark {
    private record Load(double seconds, double cpuSeconds) {}

    private InventoryBenchmark() {}

    static List<Comparison> measure(RoundRunner rounds) throws Exception {
        try (Socket closedPort = new Socket();
                Karaf karaf = MeasuredProcess.distribution();
                MeasuredProcess tocsin = MeasuredProcess.launch(karaf)) {
            closedPort.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
            karaf.awaitTocsin();
            List<Load> few = rounds.measure("inventory-500", tocsin, () -> load(500, closedPort, karaf, tocsin));
            List<Load> many = rounds.measure("inventory-10000", tocsin, () -> load(10_000, closedPort, karaf, tocsin));
            return List.of(
                    Comparison.of(
                            "Inventory of 10,000 rows, saved to listed",
                            "s",
                            RoundRunner.median(many, Load::seconds),
                            "500 rows",
                            RoundRunner.median(few, Load::seconds)),
                    Comparison.of(
                            "Inventory of 10,000 rows, CPU for that",
                            "s",
                            RoundRunner.median(many, Load::cpuSeconds),
                            "500 rows",
                            RoundRunner.median(few, Load::cpuSeconds)));
        }
    }

    private static Load load(int rows, Socket closedPort, Karaf karaf, MeasuredProcess tocsin) throws IOException {
        StringBuilder text = new StringBuilder("Name,IP Address,Site\n");
        for (int row = 0; row < rows; row++) {
            text.append(name(row) + "," + Karaf.HOST + ":" + closedPort.getLocalPort() + ",site-" + row % 100 + "\n");
        }
        Path file = Files.writeString(karaf.home().resolve("devices.csv"), text);
        // Devices are applied in the order of their names, so the last row is the last to be listed.
        // Enabling it changes nothing, and asks for that one device without printing the others.
        String lastRow = "tocsin:device-enable " + name(rows - 1);
        long cpu = tocsin.cpu().toNanos();
        long start = System.nanoTime();
        karaf.configure(
                "io.tocsin.inventory-all",
                Map.of("file", file, "username", "u", "password", "p", "columns.labels", "site"));
        Wait.that("the last row is listed").until(() -> karaf.shell(lastRow).contains("Enabled"));
        Load load = new Load((System.nanoTime() - start) / 1e9, (tocsin.cpu().toNanos() - cpu) / 1e9);
        karaf.unconfigure("io.tocsin.inventory-all");
        Wait.that("the devices are gone")
                .until(() -> karaf.records("tocsin:devices").isEmpty());
        return load;
    }

    private static String name(int row) {
        return "r" + (100_000 + row);
    }
}
