package io.tocsin.kafka.devices;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Holds the keys and certificates of other nodes' devices as files, which is how a device's definition names them. Only
 * the user that runs Karaf can read them, and they exist only while they are in use. Other nodes have no say in their
 * names, so a shared definition never reads any other file.
 */
final class ReceivedFiles {
    private final Path folder;
    private final Map<String, Path> byContents = new HashMap<>();

    /** Nothing else may use the folder, which is created when it is needed. */
    ReceivedFiles(Path folder) {
        this.folder = folder.toAbsolutePath();
    }

    /** Returns a file with this text. Another text gets another name, so that its devices connect anew. */
    Path pathOf(String contents) throws IOException {
        Path path = byContents.get(contents);
        if (path == null || !Files.exists(path)) {
            // A temporary file is created with access for its owner alone.
            path = Files.writeString(Files.createTempFile(Files.createDirectories(folder), "shared", ".pem"), contents);
            byContents.put(contents, path);
        }
        return path;
    }

    /** Deletes the files with any other text, including those that a crash left behind. */
    void retain(Set<String> contents) throws IOException {
        byContents.keySet().retainAll(contents);
        if (Files.isDirectory(folder)) {
            Set<Path> used = new HashSet<>(byContents.values());
            try (DirectoryStream<Path> unused = Files.newDirectoryStream(folder, file -> !used.contains(file))) {
                for (Path file : unused) {
                    Files.deleteIfExists(file);
                }
            }
        }
    }
}
