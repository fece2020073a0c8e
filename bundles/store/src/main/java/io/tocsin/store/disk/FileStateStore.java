package io.tocsin.store.disk;

import io.tocsin.internal.log.StateStore;
import java.io.ByteArrayOutputStream;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Keeps each table in a directory and each value in a file, so that a write costs the same however many there are. */
public final class FileStateStore implements StateStore {
    private static final String FORMAT = "1";
    private static final String SUFFIX = ".properties";
    private static final int READABLE_CHARACTERS = 40;
    private static final int HASH_BYTES = 16;
    private static final int LOCKS = 64;

    private final Path directory;
    private final List<Object> locks = Stream.generate(Object::new).limit(LOCKS).toList();

    /** The directory is created with the first value. */
    public FileStateStore(Path directory) {
        this.directory = directory;
    }

    private record Row(String table, String key, String value) {}

    @Override
    public Optional<String> get(String table, String key) throws IOException {
        return read(file(table, key)).map(Row::value);
    }

    @Override
    public Map<String, String> all(String table) throws IOException {
        return collect(directory.resolve(fileName(table))).getOrDefault(table, Map.of());
    }

    /** Every value, by table and key. */
    public Map<String, Map<String, String>> tables() throws IOException {
        Map<String, Map<String, String>> tables = new TreeMap<>();
        for (Path table : list(directory)) {
            tables.putAll(collect(table));
        }
        return tables;
    }

    @Override
    public void put(String table, String key, String value) throws IOException {
        Properties row = new Properties();
        row.putAll(Map.of("format", FORMAT, "table", table, "key", key, "value", value));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        row.store(bytes, null);
        Path file = file(table, key);
        synchronized (lockOf(file)) {
            PrivateFiles.createDirectory(directory);
            PrivateFiles.createDirectory(directory.resolve(fileName(table)));
            PrivateFiles.replace(file, ByteBuffer.wrap(bytes.toByteArray()), true);
        }
    }

    @Override
    public void remove(String table, String key) throws IOException {
        Path file = file(table, key);
        if (Files.deleteIfExists(file)) {
            PrivateFiles.syncDirectoryOf(file);
        }
    }

    private Object lockOf(Path file) {
        return locks.get(Math.floorMod(file.hashCode(), LOCKS));
    }

    private static Map<String, Map<String, String>> collect(Path table) throws IOException {
        Map<String, Map<String, String>> tables = new TreeMap<>();
        for (Path file : list(table)) {
            if (file.toString().endsWith(SUFFIX)) {
                read(file)
                        .ifPresent(row -> tables.computeIfAbsent(row.table(), any -> new TreeMap<>())
                                .put(row.key(), row.value()));
            }
        }
        return tables;
    }

    private static List<Path> list(Path parent) throws IOException {
        if (Files.notExists(parent) || Files.isRegularFile(parent)) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(parent)) {
            return files.toList();
        }
    }

    /** A file that cannot be read is an error, not an absence: a forgotten host key would be trusted anew. */
    private static Optional<Row> read(Path file) throws IOException {
        Properties row = new Properties();
        try (InputStream in = new FileInputStream(file.toFile())) {
            row.load(in);
        } catch (FileNotFoundException e) {
            if (Files.notExists(file)) {
                return Optional.empty();
            }
            throw e;
        } catch (IllegalArgumentException e) {
            throw new IOException(file + " is damaged; delete it to forget what it held", e);
        }
        String table = row.getProperty("table");
        String key = row.getProperty("key");
        String value = row.getProperty("value");
        if (!FORMAT.equals(row.getProperty("format")) || table == null || key == null || value == null) {
            throw new IOException(file + " is damaged or of a later format; delete it to forget what it held");
        }
        return Optional.of(new Row(table, key, value));
    }

    private Path file(String table, String key) {
        return directory.resolve(fileName(table)).resolve(fileName(key) + SUFFIX);
    }

    /** A readable start for operators, and a hash that keeps any two texts apart on any file system. */
    private static String fileName(String text) {
        ByteBuffer units = ByteBuffer.allocate(text.length() * Character.BYTES);
        units.asCharBuffer().put(text);
        String readable = text.substring(0, Math.min(text.length(), READABLE_CHARACTERS));
        try {
            byte[] hash = MessageDigest.getInstance("SHA-256").digest(units.array());
            return readable.replaceAll("[^A-Za-z0-9-]", "_") + "_"
                    + HexFormat.of().formatHex(hash, 0, HASH_BYTES);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-256", e);
        }
    }
}
