package io.tocsin.config.karaf;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import java.net.URI;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/**
 * One configuration of Tocsin's in Configuration Admin.
 *
 * @param backingFile the file that Karaf loaded it from or saves it to, if there is one
 */
record AdminEntry(String servicePid, ConfigDefinition definition, Optional<Path> backingFile) {
    static Optional<AdminEntry> of(Map<String, ?> properties) {
        String servicePid = String.valueOf(properties.get("service.pid"));
        Optional<Path> backingFile = Optional.ofNullable(properties.get("felix.fileinstall.filename"))
                .flatMap(AdminEntry::toPath);
        return backingFile
                .flatMap(path -> FileNames.parse(String.valueOf(path.getFileName())))
                .or(() -> properties.containsKey("service.factoryPid")
                        ? Optional.of(ConfigFile.of(properties))
                        : FileNames.parsePid(servicePid))
                .map(file -> new AdminEntry(servicePid, ConfigDefinition.of(file, properties), backingFile));
    }

    private static Optional<Path> toPath(Object uri) {
        try {
            return Optional.of(Path.of(URI.create(uri.toString())).normalize());
        } catch (IllegalArgumentException | FileSystemNotFoundException e) {
            return Optional.empty();
        }
    }
}
