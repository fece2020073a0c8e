package io.tocsin.store;

import static io.tocsin.store.contract.Logs.done;
import static io.tocsin.store.contract.Logs.entries;

import io.tocsin.api.Position;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A log in a temporary directory, with ways to stop it, crash it and damage its files. */
final class LogOnDisk implements AutoCloseable {
    final ManualClock clock = new ManualClock();

    final FaultyDisk io = new FaultyDisk();

    private final Path root;
    private Path directory;
    private LogSettings settings;
    private EmbeddedLog log;
    private int crashes;

    LogOnDisk(LogSettings settings) throws IOException {
        this.settings = settings;
        root = Files.createTempDirectory("tocsin-log");
        directory = root.resolve("log");
        open();
    }

    EmbeddedLog log() {
        return log;
    }

    Path directory() {
        return directory;
    }

    void open() throws IOException {
        log = EmbeddedLog.open(directory, settings, clock, io);
    }

    void configure(LogSettings changed) {
        settings = changed;
        log.configure(changed);
    }

    void stop() {
        log.close();
    }

    void restart() throws IOException {
        stop();
        open();
    }

    /**
     * Stops the log and leaves the files as a killed process would. The test continues in a copy that was made before
     * closing.
     */
    void kill() throws IOException {
        kill(() -> {});
    }

    interface FileAction {
        void run() throws IOException;
    }

    /** Like {@link #kill()}, but first lets an action change the files. */
    void kill(FileAction beforeCopy) throws IOException {
        Path copy = root.resolve("after-crash-" + ++crashes);
        log.applyRetention();
        beforeCopy.run();
        copy(directory, copy);
        stop();
        directory = copy;
    }

    /** Appends one batch and waits for it. */
    Position append(String source, int from, int to) {
        return done(log.append(source, entries(from, to)));
    }

    /** Returns the files with this suffix, oldest first. */
    List<Path> files(String suffix) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.filter(file -> file.toString().endsWith(suffix))
                    .sorted()
                    .toList();
        }
    }

    Path newestSegment() throws IOException {
        List<Path> segments = files(".log");
        return segments.get(segments.size() - 1);
    }

    void deleteIndexes() throws IOException {
        for (Path index : files(".index")) {
            Files.delete(index);
        }
    }

    static void flipBit(Path file, long offset, int bit) throws IOException {
        try (RandomAccessFile open = new RandomAccessFile(file.toFile(), "rw")) {
            open.seek(offset);
            int value = open.read();
            open.seek(offset);
            open.write(value ^ 1 << bit);
        }
    }

    static void resize(Path file, long length) throws IOException {
        try (RandomAccessFile open = new RandomAccessFile(file.toFile(), "rw")) {
            open.setLength(length);
        }
    }

    static void copy(Path from, Path to) throws IOException {
        try (Stream<Path> files = Files.walk(from)) {
            for (Path file : files.toList()) {
                Files.copy(file, to.resolve(from.relativize(file)));
            }
        }
    }

    static void delete(Path tree) throws IOException {
        try (Stream<Path> files = Files.walk(tree)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }

    @Override
    public void close() throws IOException {
        stop();
        delete(root);
    }
}
