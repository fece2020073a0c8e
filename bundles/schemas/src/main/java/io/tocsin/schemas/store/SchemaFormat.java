package io.tocsin.schemas.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/**
 * Format 1 of the stored sets and periods, as docs/schemas.md describes it. A value is its format number, a space, and
 * lines of fields, packed with gzip and Base64. Fields are URL-encoded and joined by spaces.
 */
final class SchemaFormat {
    static final String PREFIX = "1 ";

    private SchemaFormat() {}

    static String describe(List<ListedModule> modules) {
        return modules.stream()
                .map(module -> line(
                        "module",
                        module.name(),
                        module.revision(),
                        module.namespace(),
                        String.join(",", module.features()),
                        module.implemented()))
                .collect(Collectors.joining());
    }

    static String writeSet(ModuleSet set) {
        StringBuilder text = new StringBuilder(line("created", set.created())).append(describe(set.modules()));
        writeResults(set.results(), text);
        return PREFIX + pack(text.toString());
    }

    static ModuleSet readSet(String id, String value) throws IOException {
        Instant created = Instant.EPOCH;
        List<ListedModule> modules = new ArrayList<>();
        Map<String, FetchResult> results = new HashMap<>();
        try {
            for (List<String> fields : lines(value)) {
                switch (fields.get(0)) {
                    case "created" -> created = Instant.parse(fields.get(1));
                    case "module" -> modules.add(readModule(fields));
                    case "result" -> results.put(fields.get(1), readResult(fields));
                    default -> throw new IOException("it has an unknown line");
                }
            }
        } catch (RuntimeException e) {
            throw new IOException("it is damaged", e);
        }
        return new ModuleSet(id, created, modules, results);
    }

    /** A period's own line comes last, after its texts. */
    static String writePeriods(List<DevicePeriod> periods) {
        StringBuilder text = new StringBuilder();
        for (DevicePeriod period : periods) {
            writeResults(period.ownTexts(), text);
            String confirmed = String.join(",", new TreeSet<>(period.confirmed()));
            text.append(line("period", period.since(), period.setId(), period.helloHash(), confirmed));
        }
        return PREFIX + pack(text.toString());
    }

    static List<DevicePeriod> readPeriods(String value) throws IOException {
        List<DevicePeriod> periods = new ArrayList<>();
        Map<String, FetchResult> ownTexts = new HashMap<>();
        try {
            for (List<String> fields : lines(value)) {
                if (fields.get(0).equals("result")) {
                    ownTexts.put(fields.get(1), readResult(fields));
                } else {
                    Set<String> confirmed = Set.copyOf(split(fields.get(4)));
                    periods.add(new DevicePeriod(
                            Instant.parse(fields.get(1)), fields.get(2), fields.get(3), confirmed, ownTexts));
                    ownTexts.clear();
                }
            }
        } catch (RuntimeException e) {
            throw new IOException("it is damaged", e);
        }
        if (periods.isEmpty()) {
            throw new IOException("it is empty");
        }
        return List.copyOf(periods);
    }

    static String pack(String text) {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(text.getBytes(UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Base64.getEncoder().encodeToString(packed.toByteArray());
    }

    static String unpack(String packed) throws IOException {
        try (InputStream in =
                new GZIPInputStream(new ByteArrayInputStream(Base64.getDecoder().decode(packed)))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IllegalArgumentException e) {
            throw new IOException("it is damaged", e);
        }
    }

    /** Returns what follows the format number. */
    static String body(String value) throws IOException {
        if (!value.startsWith(PREFIX)) {
            throw new IOException("it is damaged or of a later format");
        }
        return value.substring(PREFIX.length());
    }

    private static void writeResults(Map<String, FetchResult> results, StringBuilder text) {
        new TreeMap<>(results)
                .forEach((key, result) -> text.append(
                        line("result", key, result.hash(), result.size(), result.error(), result.device())));
    }

    private static ListedModule readModule(List<String> fields) {
        return new ListedModule(
                fields.get(1), fields.get(2), fields.get(3), split(fields.get(4)), Boolean.parseBoolean(fields.get(5)));
    }

    private static FetchResult readResult(List<String> fields) {
        return new FetchResult(fields.get(2), Integer.parseInt(fields.get(3)), fields.get(4), fields.get(5));
    }

    private static List<String> split(String list) {
        return list.isEmpty() ? List.of() : List.of(list.split(",", -1));
    }

    private static String line(Object... fields) {
        return Arrays.stream(fields)
                .map(field -> URLEncoder.encode(field.toString(), UTF_8))
                .collect(Collectors.joining(" ", "", "\n"));
    }

    private static List<List<String>> lines(String value) throws IOException {
        return unpack(body(value))
                .lines()
                .map(line -> Arrays.stream(line.split(" ", -1))
                        .map(field -> URLDecoder.decode(field, UTF_8))
                        .toList())
                .toList();
    }
}
