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

/** The command. Each row's latest figures are kept, so the report can be built up a row at a time. */
public final class Benchmarks {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Map<String, Row> ROWS = new LinkedHashMap<>();

    static {
        ROWS.put("collect", CollectBenchmark::throughput);
        ROWS.put("filter", OneFilterBenchmark::measure);
        ROWS.put("index", ManyFiltersBenchmark::measure);
        ROWS.put("replay", ServeBenchmark::replay);
        ROWS.put("live", ServeBenchmark::live);
        ROWS.put("delay", CollectBenchmark::delay);
        ROWS.put("devices", ManyDevicesBenchmark::measure);
        ROWS.put("log", LongLogBenchmark::measure);
    }

    private interface Row {
        List<Figure> measure(Rounds rounds) throws Exception;
    }

    private Benchmarks() {}

    public static void main(String[] arguments) throws Exception {
        Map<String, Row> chosen = new LinkedHashMap<>();
        int count = 5;
        boolean profile = false;
        for (String argument : arguments) {
            if (ROWS.containsKey(argument)) {
                chosen.put(argument, ROWS.get(argument));
            } else if (argument.matches("--rounds=[1-9]\\d{0,3}")) {
                count = Integer.parseInt(argument.substring("--rounds=".length()));
            } else if (argument.equals("--jfr")) {
                profile = true;
            } else {
                exitWithUsage(argument);
            }
        }
        Path folder = Files.createDirectories(BuildOutputs.root().resolve("itests/benchmarks/target/results"));
        List<Figure> figures = new ArrayList<>();
        for (Map.Entry<String, Row> row : (chosen.isEmpty() ? ROWS : chosen).entrySet()) {
            List<Figure> measured = row.getValue().measure(new Rounds(count, profile, folder));
            JSON.writeValue(folder.resolve(row.getKey() + ".json").toFile(), measured);
            figures.addAll(measured);
        }
        writeReport(folder);
        System.out.writeBytes(Report.table(figures).getBytes(StandardCharsets.UTF_8));
        System.out.flush();
        System.exit(0);
    }

    private static void exitWithUsage(String argument) {
        boolean asked = argument.equals("--help");
        if (!asked) {
            System.err.println("unknown argument \"" + argument + "\"");
        }
        System.err.println("usage: itests/benchmarks/run [--no-build] [--rounds=N] [--jfr] [ROW...]");
        System.err.println("rows, all by default: " + String.join(" ", ROWS.keySet()));
        System.exit(asked ? 0 : 2);
    }

    private static void writeReport(Path folder) throws IOException {
        List<Figure> latest = new ArrayList<>();
        for (String row : ROWS.keySet()) {
            Path saved = folder.resolve(row + ".json");
            if (Files.exists(saved)) {
                latest.addAll(List.of(JSON.readValue(saved.toFile(), Figure[].class)));
            }
        }
        Files.writeString(folder.resolve("performance.md"), Report.table(latest));
        Files.writeString(folder.resolve("performance.svg"), Report.chart(latest));
    }
}
