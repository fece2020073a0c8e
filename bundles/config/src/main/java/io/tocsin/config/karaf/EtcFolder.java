package io.tocsin.config.karaf;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Follows Tocsin's files in {@code etc/} by comparing the whole folder with what it held before. Karaf's FileInstall
 * relies on the events of a watch service instead, and loses them for good when more than a few hundred come at once.
 */
final class EtcFolder {
    private final Path path;
    private final CfgParser parser;
    private final Map<String, WatchedFile> files = new HashMap<>();
    private Set<String> misnamed = Set.of();

    EtcFolder(Path path, CfgParser parser) {
        this.path = path;
        this.parser = parser;
    }

    Path path() {
        return path;
    }

    Collection<WatchedFile> files() {
        return files.values();
    }

    /** Returns the names of the files that look like Tocsin's but cannot be, such as those that end in .cfg.txt. */
    Set<String> misnamed() {
        return misnamed;
    }

    /** Returns whether anything has changed. If the folder cannot be listed, everything stays as it was. */
    boolean poll(long now) throws IOException {
        Map<String, Path> listed = list();
        Set<String> nowMisnamed = new HashSet<>();
        listed.forEach((name, file) -> {
            if (!files.containsKey(name)) {
                FileNames.parse(name).ifPresent(parsed -> files.put(name, new WatchedFile(parsed, file, parser)));
            }
            if (!files.containsKey(name) && FileNames.isMisnamed(name)) {
                nowMisnamed.add(name);
            }
        });
        boolean changed = !nowMisnamed.equals(misnamed);
        misnamed = nowMisnamed;
        for (Map.Entry<String, WatchedFile> file : files.entrySet()) {
            changed |= file.getValue().poll(listed.containsKey(file.getKey()), now);
        }
        return files.values().removeIf(WatchedFile::isGone) || changed;
    }

    private Map<String, Path> list() throws IOException {
        Map<String, Path> listed = new HashMap<>();
        try (DirectoryStream<Path> folder = Files.newDirectoryStream(path)) {
            folder.forEach(file -> listed.put(String.valueOf(file.getFileName()), file));
        } catch (DirectoryIteratorException e) {
            throw new IOException(e.getMessage(), e);
        } catch (NoSuchFileException e) {
            // A framework other than Karaf may have no such folder. One that vanishes is a fault.
            if (!files.isEmpty()) {
                throw e;
            }
        }
        return listed;
    }
}
