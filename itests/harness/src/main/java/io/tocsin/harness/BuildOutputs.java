package io.tocsin.harness;

import static java.util.Comparator.comparingLong;

import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.StreamSupport;

/** Finds the archives and jars that the build left in the checkout around the working directory. */
public final class BuildOutputs {
    private BuildOutputs() {}

    /** Returns the root folder of the checkout. */
    public static Path root() {
        Path start = Path.of("").toAbsolutePath();
        for (Path folder = start; folder != null; folder = folder.getParent()) {
            if (Files.exists(folder.resolve("features/distribution/pom.xml"))) {
                return folder;
            }
        }
        throw new IllegalStateException(start + " is not inside a checkout of Tocsin");
    }

    public static Path distribution() {
        return artifact("features/distribution", "tocsin-*.tar.gz");
    }

    public static Path kar() {
        return artifact("features/descriptor", "tocsin-*.kar");
    }

    /** Returns the jar of a module, as in {@code jar("bundles/api")}. */
    public static Path jar(String module) {
        return artifact(module, "tocsin-*.jar");
    }

    private static Path artifact(String module, String glob) {
        Path target = root().resolve(module).resolve("target");
        String missing = "no " + target.resolve(glob) + ": build it with mvn -DskipTests package";
        return Io.get(missing, () -> {
            try (DirectoryStream<Path> found = Files.newDirectoryStream(target, glob)) {
                return StreamSupport.stream(found.spliterator(), false)
                        .max(comparingLong(file -> file.toFile().lastModified()))
                        .orElseThrow(() -> new IllegalStateException(missing));
            }
        });
    }
}
