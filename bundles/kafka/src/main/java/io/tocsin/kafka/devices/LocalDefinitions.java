package io.tocsin.kafka.devices;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.Secret;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** What this node defines itself, with the files that the definitions name read in, as of one moment. */
final class LocalDefinitions {
    private static final String FILE_SUFFIX = ".file";
    private static final Set<String> OTHER_FILE_KEYS = Set.of("tls.certificate", "tls.key", "tls.ca");
    private static final int MAX_FILE_BYTES = 64 << 10;
    /** A definition of this length fits into a record of Kafka's default size, whatever its characters are. */
    private static final int MAX_CHARACTERS = 200_000;

    private record NamedFile(String key, Path path) {
        String read() throws IOException {
            if (isTwinOfSecret(key)) {
                return new Secret(withoutSuffix(key), Optional.empty(), Optional.of(path)).read();
            }
            String contents = String.join("\n", Secret.readLines(key, path)) + "\n";
            if (Files.size(path) > MAX_FILE_BYTES) {
                throw new IOException(key + " " + Texts.printable(path.toString()) + " is larger than 64 KiB");
            }
            return contents;
        }

        boolean holds(String contents) {
            try {
                return read().equals(contents);
            } catch (IOException e) {
                return contents.isEmpty();
            }
        }
    }

    private final Map<String, SharedDefinition> shareable = new HashMap<>();
    private final Map<String, String> unshareable = new TreeMap<>();
    /** Many devices name the same file, which is read once. The text is empty if it cannot be used. */
    private final Map<NamedFile, String> contentsByFile = new HashMap<>();

    /** Reads the files, and so blocks. */
    LocalDefinitions(Map<String, ConfigDefinition> definitions) {
        definitions.forEach((name, definition) -> {
            try {
                if (!name.isEmpty()) {
                    shareable.put(name, resolve(definition));
                }
            } catch (IOException e) {
                unshareable.put(name, String.valueOf(e.getMessage()));
            } catch (ConfigException | InvalidPathException e) {
                unshareable.put(name, "the definition is wrong");
            }
        });
    }

    Map<String, SharedDefinition> shareable() {
        return shareable;
    }

    /** Returns the cause for each device that cannot be shared now. What was last shared of it stays in force. */
    Map<String, String> unshareable() {
        return unshareable;
    }

    boolean defines(String name) {
        return shareable.containsKey(name) || unshareable.containsKey(name);
    }

    /** Reads the files again, and returns whether one has changed. */
    boolean haveFilesChanged() {
        return !contentsByFile.entrySet().stream()
                .allMatch(file -> file.getKey().holds(file.getValue()));
    }

    private SharedDefinition resolve(ConfigDefinition definition) throws IOException, ConfigException {
        if (definition.readError().isPresent()) {
            throw new IOException("the definition is wrong");
        }
        Map<String, String> values = new HashMap<>();
        Map<String, String> files = new HashMap<>();
        int characters = 0;
        for (Map.Entry<String, String> entry : definition.text().entrySet()) {
            String key = normalize(entry.getKey());
            String value = entry.getValue();
            if (value.isEmpty() && namesFile(key)) {
                continue;
            }
            boolean namesFile = namesFile(key);
            if (namesFile) {
                value = contents(new NamedFile(key, Path.of(value)));
                if (isTwinOfSecret(key)) {
                    key = withoutSuffix(key);
                    namesFile = false;
                }
            }
            String earlier = (namesFile ? files : values).put(key, value);
            if (earlier != null && !earlier.isEmpty()) {
                throw new IOException("the definition is wrong");
            }
            characters += key.length() + value.length() + 2 * Integer.BYTES;
        }
        if (characters > MAX_CHARACTERS) {
            throw new IOException("the definition has more than " + MAX_CHARACTERS + " characters with its files");
        }
        return new SharedDefinition(definition.file().origin(), values, files);
    }

    private String contents(NamedFile file) throws IOException {
        String contents = contentsByFile.getOrDefault(file, "");
        if (contents.isEmpty()) {
            contentsByFile.put(file, "");
            contents = file.read();
            contentsByFile.put(file, contents);
        }
        return contents;
    }

    private static boolean namesFile(String key) {
        return OTHER_FILE_KEYS.contains(key)
                || (key.endsWith(FILE_SUFFIX) && !key.startsWith("label.") && !key.startsWith("namespace."));
    }

    private static boolean isTwinOfSecret(String key) {
        return key.endsWith(FILE_SUFFIX) && Settings.isSecretKey(withoutSuffix(key));
    }

    private static String withoutSuffix(String key) {
        return key.substring(0, key.length() - FILE_SUFFIX.length());
    }

    /** Letter case matters only in the prefix of an XML namespace. */
    private static String normalize(String key) {
        String lower = key.toLowerCase(Locale.ROOT);
        return lower.startsWith("namespace.") ? "namespace." + key.substring("namespace.".length()) : lower;
    }
}
