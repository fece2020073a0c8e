package io.tocsin.harness;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The files of one Karaf, unpacked in a temporary folder. */
record KarafHome(Path path) {
    static KarafHome unpack(Path archive) {
        Path path = Io.get(
                "no temporary folder",
                () -> Files.createTempDirectory("tocsin-karaf").toRealPath());
        Io.execute("tar", "-xzf", archive.toString(), "-C", path.toString(), "--strip-components=1");
        return new KarafHome(path);
    }

    /** Sets keys in a file of etc/, and keeps its other lines. Values are written as given, without escaping. */
    void set(String name, Map<String, ?> settings) {
        String text = read("etc/" + name);
        List<String> added = new ArrayList<>();
        for (Map.Entry<String, ?> setting : settings.entrySet()) {
            text = text.replaceAll("(?m)^" + Pattern.quote(setting.getKey()) + "[ \\t]*=(.*\\\\\\n)*.*\\n?", "");
            added.add(setting.getKey() + " = " + setting.getValue());
        }
        String all = text.stripTrailing() + "\n" + String.join("\n", added) + "\n";
        put("etc/" + name, all.stripLeading().getBytes(StandardCharsets.UTF_8));
    }

    /** Writes a file atomically, because Karaf polls its folders and must not see half of one. */
    void put(String file, byte[] content) {
        Io.run("could not write " + file, () -> {
            Path temporary = Files.write(Files.createTempFile(path, "draft", null), content);
            Files.move(temporary, path.resolve(file), ATOMIC_MOVE);
        });
    }

    /** Returns the content of a file, or an empty string if it does not exist. */
    String read(String file) {
        Path fullPath = path.resolve(file);
        return Io.get(
                "could not read " + file,
                () -> Files.exists(fullPath) ? new String(Files.readAllBytes(fullPath), StandardCharsets.UTF_8) : "");
    }

    void delete(String file) {
        Io.run("could not delete " + file, () -> Files.deleteIfExists(path.resolve(file)));
    }

    /** Deletes the folder, keeping a log in itests/target/karaf-logs. */
    void discard(String log) {
        Io.run("could not keep the log", () -> {
            Path logs = Files.createDirectories(BuildOutputs.root().resolve("itests/target/karaf-logs"));
            Files.writeString(logs.resolve(path.getFileName() + ".log"), log);
        });
        Io.execute("rm", "-rf", path.toString());
    }
}
