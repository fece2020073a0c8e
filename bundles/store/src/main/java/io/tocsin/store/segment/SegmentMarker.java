package io.tocsin.store.segment;

import io.tocsin.store.disk.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An empty file whose name holds the id of the oldest or the newest segment. Without it, a segment that was deleted at
 * either end of the log could not be told from one that retention removed or that never existed. It is moved by
 * renaming, which needs no room on the disk. The log works without it.
 */
final class SegmentMarker {
    private static final Logger LOG = LoggerFactory.getLogger(SegmentMarker.class);

    private final LogDirectory directory;
    private final String suffix;
    private long id;

    /** Finds the marker among the directory's files. Of several, as in a merged backup, the last one counts. */
    SegmentMarker(LogDirectory directory, String suffix, List<Path> files) {
        this.directory = directory;
        this.suffix = suffix;
        for (Path file : files) {
            String name = file.getFileName().toString();
            if (name.matches("[0-9]{" + LogDirectory.ID_DIGITS + "}" + Pattern.quote(suffix))) {
                id = Math.max(id, Long.parseLong(name.substring(0, LogDirectory.ID_DIGITS)));
            }
        }
    }

    /** Returns the marked id, or 0 if there is no marker. */
    synchronized long id() {
        return id;
    }

    /** Marks another segment. If that fails, the old marker is removed, so that it cannot raise a false alarm. */
    synchronized void moveTo(long newId) {
        Path from = directory.file(id, suffix);
        Path to = directory.file(newId, suffix);
        id = newId;
        try {
            if (Files.exists(from)) {
                Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
            } else {
                Files.write(to, new byte[0]);
            }
            PrivateFiles.syncDirectoryOf(to);
        } catch (IOException e) {
            boolean removed = from.toFile().delete();
            LOG.warn(
                    "Cannot write {}{}, so a deleted segment may go unnoticed: {}",
                    to,
                    removed ? " and removed the old marker" : "",
                    PrivateFiles.describe(e));
        }
    }
}
