package io.tocsin.store.disk;

import io.tocsin.internal.log.StateStore;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.RandomAccessFile;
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
import org.jspecify.annotations.Nullable;

/**
 * Stores each table as a directory and each value as a file, so that the cost of a write does not depend on the number
 * of values.
 */
public final class FileStateStore implements StateStore {
    private static final String FORMAT = "1";
    private static final String SUFFIX = ".properties";
    private static final int READABLE_CHARACTERS = 40;
    private static final int HASH_BYTES = 16;
    private static final int LOCK_COUNT = 64;

    private final Path directory;
    private final DiskIo io;
    private final DamageReport damage;
    private final List<Object> locks =
            Stream.generate(Object::new).limit(LOCK_COUNT).toList();

    /** Creates a store. Its directory is created when the first value is stored. */
    public FileStateStore(Path directory) {
        this(directory, DiskIo.REAL, new DamageReport());
    }

    /** Creates a store that adds the files it cannot read to a report. */
    public FileStateStore(Path directory, DiskIo io, DamageReport damage) {
        this.io = io;
        this.directory = directory;
        this.damage = damage;
    }

    private record StoredValue(String table, String key, String value) {}

    @Override
    public Optional<String> get(String table, String key) throws IOException {
        return read(file(table, key)).map(StoredValue::value);
    }

    @Override
    public Map<String, String> all(String table) throws IOException {
        return readTable(directory.resolve(fileName(table))).getOrDefault(table, Map.of());
    }

    /** Returns every value, by table and key. */
    public Map<String, Map<String, String>> tables() throws IOException {
        Map<String, Map<String, String>> tables = new TreeMap<>();
        for (Path table : list(directory)) {
            tables.putAll(readTable(table));
        }
        return tables;
    }

    @Override
    public void put(String table, String key, String value) throws IOException {
        Properties entry = new Properties();
        entry.putAll(Map.of("format", FORMAT, "table", table, "key", key, "value", value));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        entry.store(bytes, null);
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
        return locks.get(Math.floorMod(file.hashCode(), LOCK_COUNT));
    }

    private Map<String, Map<String, String>> readTable(Path table) throws IOException {
        Map<String, Map<String, String>> tables = new TreeMap<>();
        for (Path file : list(table)) {
            if (file.toString().endsWith(SUFFIX)) {
                read(file)
                        .ifPresent(entry -> tables.computeIfAbsent(entry.table(), name -> new TreeMap<>())
                                .put(entry.key(), entry.value()));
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

    /**
     * Reads a value. An unreadable file is an error and not a missing value, because a device whose host key was
     * forgotten would be trusted anew.
     */
    private Optional<StoredValue> read(Path file) throws IOException {
        Properties entry = new Properties();
        try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r")) {
            byte[] content = new byte[Math.toIntExact(in.length())];
            io.read(file, in, 0, ByteBuffer.wrap(content));
            entry.load(new ByteArrayInputStream(content));
        } catch (FileNotFoundException e) {
            if (Files.notExists(file)) {
                return Optional.empty();
            }
            damage.addFile(file, "cannot be opened: " + PrivateFiles.describe(e));
            throw e;
        } catch (IOException | IllegalArgumentException | ArithmeticException e) {
            throw damaged(file, "is damaged (" + e.getMessage() + ")", e);
        }
        String table = entry.getProperty("table");
        String key = entry.getProperty("key");
        String value = entry.getProperty("value");
        if (!FORMAT.equals(entry.getProperty("format")) || table == null || key == null || value == null) {
            throw damaged(file, "is damaged or of a later format", null);
        }
        return Optional.of(new StoredValue(table, key, value));
    }

    private IOException damaged(Path file, String finding, @Nullable Exception cause) {
        String advice = finding + "; delete it to forget what it held";
        damage.addFile(file, advice);
        return new IOException(file + " " + advice, cause);
    }

    private Path file(String table, String key) {
        return directory.resolve(fileName(table)).resolve(fileName(key) + SUFFIX);
    }

    /**
     * Makes a file name from any text. It starts with a part that operators can read, and ends with a hash that keeps
     * different texts apart on any file system.
     */
    private static String fileName(String text) {
        ByteBuffer utf16 = ByteBuffer.allocate(text.length() * Character.BYTES);
        utf16.asCharBuffer().put(text);
        String readable = text.substring(0, Math.min(text.length(), READABLE_CHARACTERS));
        try {
            byte[] hash = MessageDigest.getInstance("SHA-256").digest(utf16.array());
            return readable.replaceAll("[^A-Za-z0-9-]", "_") + "_"
                    + HexFormat.of().formatHex(hash, 0, HASH_BYTES);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-256", e);
        }
    }
}
