package io.tocsin.benchmarks;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.tocsin.harness.BuildOutputs;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Runs the benchmarks that the command line names, each of which is a row of the report. The latest results of each are
 * saved, so the report can be built up one row at a time.
 */
public final class Benchmarks {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Map<String, Benchmark> BENCHMARKS = new LinkedHashMap<>();

    static {
        BENCHMARKS.put("collect", CollectBenchmark::throughput);
        BENCHMARKS.put("filter", OneFilterBenchmark::measure);
        BENCHMARKS.put("index", ManyFiltersBenchmark::measure);
        BENCHMARKS.put("json", JsonBenchmark::measure);
        BENCHMARKS.put("replay", ServeBenchmark::replay);
        BENCHMARKS.put("live", ServeBenchmark::live);
        BENCHMARKS.put("http", HttpBenchmark::measure);
        BENCHMARKS.put("delay", CollectBenchmark::delay);
        BENCHMARKS.put("devices", ManyDevicesBenchmark::measure);
        BENCHMARKS.put("inventory", InventoryBenchmark::measure);
        BENCHMARKS.put("alarms", AlarmsBenchmark::measure);
        BENCHMARKS.put("log", LongLogBenchmark::measure);
    }

    private interface Benchmark {
        List<Comparison> measure(RoundRunner rounds) throws Exception;
    }

    private Benchmarks() {}

    public static void main(String[] arguments) throws Exception {
        Map<String, Benchmark> chosen = new LinkedHashMap<>();
        int roundCount = 5;
        boolean profile = false;
        for (String argument : arguments) {
            if (BENCHMARKS.containsKey(argument)) {
                chosen.put(argument, BENCHMARKS.get(argument));
            } else if (argument.matches("--rounds=[1-9]\\d{0,3}")) {
                roundCount = Integer.parseInt(argument.substring("--rounds=".length()));
            } else if (argument.equals("--jfr")) {
                profile = true;
            } else {
                exitWithUsage(argument);
            }
        }
        Path folder = Files.createDirectories(BuildOutputs.root().resolve("itests/benchmarks/target/results"));
        List<Comparison> comparisons = new ArrayList<>();
        for (Map.Entry<String, Benchmark> row : (chosen.isEmpty() ? BENCHMARKS : chosen).entrySet()) {
            List<Comparison> measured = row.getValue().measure(new RoundRunner(roundCount, profile, folder));
            JSON.writeValue(folder.resolve(row.getKey() + ".json").toFile(), measured);
            comparisons.addAll(measured);
        }
        writeReport(folder);
        System.out.writeBytes(BenchmarkReport.table(comparisons).getBytes(StandardCharsets.UTF_8));
        System.out.flush();
        System.exit(0);
    }

    private static void exitWithUsage(String argument) {
        boolean helpRequested = argument.equals("--help");
        if (!helpRequested) {
            System.err.println("unknown argument \"" + argument + "\"");
        }
        System.err.println("usage: itests/benchmarks/run [--no-build] [--rounds=N] [--jfr] [ROW...]");
        System.err.println("rows, all by default: " + String.join(" ", BENCHMARKS.keySet()));
        System.exit(helpRequested ? 0 : 2);
    }

    private static void writeReport(Path folder) throws IOException {
        List<Comparison> latest = new ArrayList<>();
        for (String row : BENCHMARKS.keySet()) {
            Path saved = folder.resolve(row + ".json");
            if (Files.exists(saved)) {
                latest.addAll(List.of(JSON.readValue(saved.toFile(), Comparison[].class)));
            }
        }
        Files.writeString(folder.resolve("performance.md"), BenchmarkReport.table(latest));
        Files.writeString(folder.resolve("performance.svg"), BenchmarkReport.chart(latest));
    }
}
