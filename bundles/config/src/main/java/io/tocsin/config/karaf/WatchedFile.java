package io.tocsin.config.karaf;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.UnitParser;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One file of {@code etc/}, and the last version of it that was taken for complete. Editors and scripts write files in
 * several steps, and half a file can allow more or keep less than the whole. So a version counts only once it has stood
 * still for a while, and for much longer if it looks cut off.
 */
final class WatchedFile {
    static final Duration SETTLE_TIME = Duration.ofMillis(500);
    static final Duration TRUNCATED_SETTLE_TIME = Duration.ofSeconds(5);

    /** Some file systems keep times in whole seconds, so a second write can leave the attributes as they were. */
    private static final Duration TIMESTAMP_RESOLUTION = Duration.ofSeconds(2);

    private static final int MAX_BYTES = 32 << 20;

    /** The status time also reveals a change of permissions, and a copy that kept the time of modification. */
    private static final String ATTRIBUTES =
            FileSystems.getDefault().supportedFileAttributeViews().contains("unix")
                    ? "unix:size,lastModifiedTime,fileKey,isRegularFile,ctime"
                    : "size,lastModifiedTime,fileKey,isRegularFile";

    private final ConfigFile file;
    private final Path path;
    private final CfgParser parser;

    /** Empty while the file is missing or cannot be examined. */
    private Map<String, Object> attributes = Map.of();

    private boolean listed;
    private long changedAt;
    private boolean verified;
    private boolean read;
    private boolean looksTruncated;

    private @Nullable ConfigDefinition accepted;
    private byte[] acceptedContent = {};
    private @Nullable Object acceptedFileKey;

    WatchedFile(ConfigFile file, Path path, CfgParser parser) {
        this.file = file;
        this.path = path;
        this.parser = parser;
    }

    ConfigFile file() {
        return file;
    }

    /** Returns the version that counts. There is none while a new file settles, or after the file is gone. */
    Optional<ConfigDefinition> definition() {
        return Optional.ofNullable(accepted);
    }

    /** Returns whether the file has no text at all, which is what a failed write leaves. */
    boolean isEmpty() {
        return accepted != null && acceptedContent.length == 0;
    }

    boolean isGone() {
        return !listed && accepted == null;
    }

    /** Returns whether a version that looks cut off is being held back. */
    boolean looksTruncated() {
        return looksTruncated;
    }

    /** Makes the next poll parse the file again, because a variable in it may have another value. */
    void invalidate() {
        read = false;
    }

    /**
     * Looks at the file, and returns whether {@link #definition} or {@link #looksTruncated} has changed.
     *
     * @param exists whether the folder lists it
     * @param now a monotonic time in nanoseconds
     */
    boolean poll(boolean exists, long now) {
        if (noticeChange(exists, now)) {
            return false;
        }
        long unchangedFor = now - changedAt;
        boolean late = unchangedFor >= TIMESTAMP_RESOLUTION.toNanos();
        if (unchangedFor < SETTLE_TIME.toNanos() || (read && (verified || !late))) {
            return false;
        }
        ConfigDefinition before = accepted;
        boolean lookedTruncated = looksTruncated;
        boolean wasEmpty = isEmpty();
        looksTruncated = false;
        verified = late;
        read = true;
        if (exists) {
            readContent(now);
        } else {
            accepted = null;
        }
        return !Objects.equals(before, accepted) || lookedTruncated != looksTruncated || wasEmpty != isEmpty();
    }

    private boolean noticeChange(boolean exists, long now) {
        Map<String, Object> current = exists ? examine() : Map.of();
        if (exists == listed && current.equals(attributes)) {
            return false;
        }
        listed = exists;
        attributes = current;
        changedAt = now;
        read = false;
        return true;
    }

    private Map<String, Object> examine() {
        try {
            return Files.readAttributes(path, ATTRIBUTES);
        } catch (IOException e) {
            return Map.of();
        }
    }

    private void readContent(long now) {
        if (!Boolean.TRUE.equals(attributes.get("isRegularFile"))) {
            accepted = ConfigDefinition.unreadable(file, "is neither a file nor a link to one that can be read");
            return;
        }
        if (attributes.get("size") instanceof Long size && size > MAX_BYTES) {
            accepted = ConfigDefinition.unreadable(file, "is larger than " + UnitParser.formatSize(MAX_BYTES));
            return;
        }
        try {
            byte[] content = Files.readAllBytes(path);
            if (!noticeChange(true, now)) {
                consider(content, now);
            }
        } catch (IOException e) {
            if (!noticeChange(true, now)) {
                read = false;
                accepted = ConfigDefinition.unreadable(
                        file,
                        e instanceof AccessDeniedException
                                ? "cannot be read by Karaf's user"
                                : "cannot be read: " + e.getMessage());
            }
        }
    }

    private void consider(byte[] content, long now) {
        ConfigDefinition parsed = FileNames.isJson(file.origin())
                ? ConfigDefinition.unreadable(file, "Karaf has not loaded this file; see log:display")
                : parser.parse(file, content);
        if (now - changedAt < TRUNCATED_SETTLE_TIME.toNanos() && isShortenedInPlace(parsed, content)) {
            looksTruncated = true;
            read = false;
            return;
        }
        accepted = parsed;
        acceptedContent = content;
        acceptedFileKey = attributes.get("fileKey");
    }

    /** A file that was moved into place is complete. One that was overwritten may still be waiting for its writer. */
    private boolean isShortenedInPlace(ConfigDefinition parsed, byte[] content) {
        if (accepted == null
                || parsed.readError().isPresent()
                || parsed.equals(accepted)
                || !Objects.equals(acceptedFileKey, attributes.get("fileKey"))) {
            return false;
        }
        boolean isPrefix =
                content.length < acceptedContent.length && Arrays.mismatch(content, acceptedContent) == content.length;
        return isPrefix
                || !parsed.values().keySet().containsAll(accepted.values().keySet());
    }
}
