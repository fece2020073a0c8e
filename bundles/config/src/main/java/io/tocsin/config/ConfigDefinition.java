package io.tocsin.config;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The keys and values of one configuration before they are checked. They come from a file, from Configuration Admin or
 * from a {@link ConfigFiles.Source}.
 *
 * @param rewrittenKeys the keys whose text in the file has a backslash or a variable, so that the value is not what
 *     was typed
 * @param repeatedKeys the keys that stand more than once in the file, of which the last line counts
 * @param readError why there are no values, if the file could not be read
 */
public record ConfigDefinition(
        ConfigFile file,
        Map<String, String> values,
        Set<String> rewrittenKeys,
        Set<String> repeatedKeys,
        Optional<String> readError) {
    public ConfigDefinition {
        values = Map.copyOf(values);
        rewrittenKeys = Set.copyOf(rewrittenKeys);
        repeatedKeys = Set.copyOf(repeatedKeys);
    }

    public ConfigDefinition withRepeatedKeys(Set<String> keys) {
        return new ConfigDefinition(file, values, rewrittenKeys, keys, readError);
    }

    /** Makes a definition from values of any type. An array or a collection becomes a list with commas. */
    public static ConfigDefinition of(ConfigFile file, Map<String, ?> values) {
        return of(file, values, Set.of());
    }

    public static ConfigDefinition of(ConfigFile file, Map<String, ?> values, Set<String> rewrittenKeys) {
        Map<String, String> texts = new HashMap<>();
        values.forEach((key, value) -> {
            if (!SavedText.isContainerKey(key)) {
                texts.put(key, SavedText.join(value));
            }
        });
        return new ConfigDefinition(file, texts, rewrittenKeys, Set.of(), Optional.empty());
    }

    /** Makes a definition from text that is decoded already, such as a program's, so that it is read back unchanged. */
    public static ConfigDefinition ofText(ConfigFile file, Map<String, String> text) {
        Map<String, String> values = new HashMap<>();
        text.forEach((key, value) -> values.put(SavedText.encode(key), SavedText.encode(value)));
        return new ConfigDefinition(file, values, Set.of(), Set.of(), Optional.empty());
    }

    /** Returns the keys and values as they were typed. They are not checked against any kind. */
    public Map<String, String> text() throws ConfigException {
        return SavedText.read(file, values);
    }

    /** Stands for a file that exists but cannot be read. It counts as wrong, and never as absent. */
    public static ConfigDefinition unreadable(ConfigFile file, String why) {
        return new ConfigDefinition(file, Map.of(), Set.of(), Set.of(), Optional.of(why));
    }

    /** Leaves out the values, which may be secrets. */
    @Override
    public String toString() {
        return file.origin();
    }
}
