package io.tocsin.inventory.csv;

import io.tocsin.config.ConfigException;
import io.tocsin.config.Settings;
import io.tocsin.inventory.source.InventoryContents;
import io.tocsin.inventory.source.InventorySource;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Follows a CSV file. It reads a changed file only once that has stopped changing, so as not to take half a list. */
public final class CsvSource implements InventorySource {
    static final int MAX_FILE_BYTES = 32 << 20;
    private static final Duration POLL_INTERVAL = Duration.ofMillis(500);

    /** A file that has shrunk may be a slow download, whose missing rows must not remove their devices. */
    private static final int POLLS_AFTER_SHRINKING = 4;

    private record FileVersion(
            long size, FileTime modified, @Nullable Object identity) {
        static final FileVersion ABSENT = new FileVersion(-1, FileTime.fromMillis(0), null);

        /** No file has this version, so whatever is there is read again. */
        static final FileVersion UNREAD = new FileVersion(-2, FileTime.fromMillis(0), null);
    }

    private final Path file;
    private final CsvOptions options;
    private final Duration interval;
    private @Nullable FileVersion lastRead;
    private FileVersion lastSeen = FileVersion.ABSENT;
    private int quietPolls;
    private long sizeOfLastGood;

    private CsvSource(Path file, CsvOptions options, Duration interval) {
        this.file = file;
        this.options = options;
        this.interval = interval;
    }

    /** Checks the keys of an inventory that has {@code file}. */
    public static CsvSource of(Settings settings) throws ConfigException {
        return new CsvSource(
                settings.parsed("file", Path::of).toAbsolutePath(),
                CsvOptions.read(settings),
                settings.optional("refresh").isEmpty() ? POLL_INTERVAL : settings.duration("refresh", POLL_INTERVAL));
    }

    @Override
    public Optional<InventoryContents> read() throws IOException {
        FileVersion version = version();
        quietPolls = version.equals(lastSeen) ? quietPolls + 1 : 0;
        lastSeen = version;
        int needed = version.size() < sizeOfLastGood ? POLLS_AFTER_SHRINKING : 1;
        if (lastRead != null && (version.equals(lastRead) || quietPolls < needed)) {
            return Optional.empty();
        }
        boolean isFirstRead = lastRead == null;
        lastRead = FileVersion.UNREAD;
        byte[] bytes = bytes();
        if (!isFirstRead && !version.equals(version())) {
            return Optional.empty();
        }
        lastRead = version;
        try {
            InventoryContents contents =
                    CsvInventory.read(CsvText.decode(bytes, options.encoding()), location(), options);
            sizeOfLastGood = bytes.length;
            return Optional.of(contents);
        } catch (IOException e) {
            throw unusable(String.valueOf(e.getMessage()));
        }
    }

    @Override
    public Duration interval() {
        return lastSeen.equals(lastRead) ? interval : POLL_INTERVAL;
    }

    @Override
    public String location() {
        return String.valueOf(file.getFileName());
    }

    private FileVersion version() {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return new FileVersion(attributes.size(), attributes.lastModifiedTime(), attributes.fileKey());
        } catch (IOException reportedByReading) {
            return FileVersion.ABSENT;
        }
    }

    private byte[] bytes() throws IOException {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw unusable("is not a plain file");
        }
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MAX_FILE_BYTES + 1);
        } catch (NoSuchFileException e) {
            throw unusable("does not exist");
        } catch (IOException e) {
            throw unusable("cannot be read: " + (e instanceof AccessDeniedException ? "permission denied" : e));
        }
        if (bytes.length > MAX_FILE_BYTES) {
            lastRead = lastSeen;
            throw unusable("is larger than " + (MAX_FILE_BYTES >> 20)
                    + " MiB; leave out the columns that Tocsin does not use");
        }
        return bytes;
    }

    private IOException unusable(String why) {
        return new IOException(file + " " + why);
    }
}
