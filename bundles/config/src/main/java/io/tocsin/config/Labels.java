package io.tocsin.config;

import io.tocsin.internal.text.Texts;
import java.text.Normalizer;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Reads the keys {@code label.KEY}. Their keys are held in lower case, and their values as they were written. */
public final class Labels {
    /** The prefix of the keys. */
    public static final String FAMILY = "label.";

    private static final Pattern KEY = Pattern.compile("[\\p{L}\\p{M}\\p{N}._-]{1,100}");

    private Labels() {}

    /** Returns a device's labels, sorted by key. An empty value counts as no label. */
    public static Map<String, String> of(Settings settings) throws ConfigException {
        return withoutEmptyValues(read(settings.file(), settings.family(FAMILY)));
    }

    /** Returns the labels of a device that may be wrong in other keys. It has none if they cannot be read. */
    public static Map<String, String> of(ConfigDefinition definition) {
        try {
            Map<String, String> family = new HashMap<>();
            for (Map.Entry<String, String> entry : definition.text().entrySet()) {
                String key = entry.getKey();
                if (key.regionMatches(true, 0, FAMILY, 0, FAMILY.length())
                        && family.put(key.substring(FAMILY.length()), entry.getValue()) != null) {
                    return Map.of();
                }
            }
            return withoutEmptyValues(read(definition.file(), family));
        } catch (ConfigException listedByItsKind) {
            return Map.of();
        }
    }

    /** Returns the form in which a label's key is held. */
    public static String normalizeKey(String key) {
        return compose(key.toLowerCase(Locale.ROOT));
    }

    /** Returns whether a text may follow {@code label.} in a key. */
    public static boolean isKey(String key) {
        return KEY.matcher(key).matches();
    }

    static Map<String, String> read(ConfigFile file, Map<String, String> family) throws ConfigException {
        Map<String, String> labels = new TreeMap<>();
        for (Map.Entry<String, String> entry : family.entrySet()) {
            String key = normalizeKey(entry.getKey());
            if (!isKey(key)) {
                throw file.problem(Texts.quote(FAMILY + key)
                        + ": a label's key has up to 100 letters, digits, dots, hyphens and underscores");
            }
            if (labels.put(key, compose(entry.getValue())) != null) {
                throw file.problem(FAMILY + key + ": is given twice");
            }
        }
        return labels;
    }

    private static Map<String, String> withoutEmptyValues(Map<String, String> labels) {
        labels.values().removeIf(String::isEmpty);
        return labels.isEmpty() ? Map.of() : Collections.unmodifiableMap(labels);
    }

    /** Some systems save an accent apart from its letter. It looks the same, and so must compare the same. */
    private static String compose(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFC);
    }
}
