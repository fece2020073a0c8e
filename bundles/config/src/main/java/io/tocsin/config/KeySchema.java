package io.tocsin.config;

import io.tocsin.internal.text.Texts;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The keys that a kind of file may have, with their defaults. It is read once from the metatype annotation. */
final class KeySchema {
    static final String NAMESPACE = "namespace.";

    private static final Pattern KEY_LIKE = Pattern.compile("[\\p{L} ._-]+|[\\p{L}_-]+\\.[\\p{L}\\p{N}._-]+");

    private final Map<String, String> defaults = new TreeMap<>();
    private final List<String> families;

    KeySchema(Class<? extends Annotation> type, List<String> families) {
        for (Method key : type.getDeclaredMethods()) {
            Object value = key.getDefaultValue();
            defaults.put(key.getName().replace('_', '.'), value == null ? "" : SavedText.join(value));
        }
        this.families = new ArrayList<>(families);
        if (defaults.containsKey("xpath")) {
            this.families.add(NAMESPACE);
        }
    }

    /** Joins the keys of two kinds. */
    KeySchema(KeySchema first, KeySchema second) {
        defaults.putAll(second.defaults);
        defaults.putAll(first.defaults);
        families = Stream.concat(first.families.stream(), second.families.stream())
                .distinct()
                .toList();
    }

    Set<String> keys() {
        return Collections.unmodifiableSet(defaults.keySet());
    }

    boolean declares(String key) {
        return defaults.containsKey(key);
    }

    boolean isInFamily(String key) {
        return families.stream().anyMatch(key::startsWith);
    }

    /** Returns the default, which is empty for a key that has none and for every key of a family. */
    String defaultOf(String key) {
        if (!declares(key) && !isInFamily(key)) {
            throw new IllegalArgumentException(key + " is not a declared key");
        }
        return defaults.getOrDefault(key, "");
    }

    /** Returns the key in lower case, except for the part after a family's prefix. An unknown key is refused. */
    String normalize(ConfigFile file, String key, String value) throws ConfigException {
        String lower = key.toLowerCase(Locale.ROOT);
        if (declares(lower)) {
            return lower;
        }
        for (String family : families) {
            if (lower.startsWith(family) && key.length() > family.length()) {
                return family + key.substring(family.length());
            }
        }
        List<String> allowed = new ArrayList<>(defaults.keySet());
        families.forEach(family -> allowed.add(family + (family.equals(NAMESPACE) ? "PREFIX" : "*")));
        String what = mayBeSecret(key, value)
                ? "has a line that is not KEY = VALUE with a known key"
                : "unknown key " + Texts.quote(key);
        throw file.problem(what + "; the keys are " + String.join(", ", allowed));
    }

    /** A password that slipped onto a line of its own, or lost its equals sign, is read as a key. */
    private boolean mayBeSecret(String key, String value) {
        boolean holdsSecrets = defaults.keySet().stream().anyMatch(Settings::isSecretKey)
                || families.stream().anyMatch(family -> !family.equals(NAMESPACE));
        return holdsSecrets && (value.isEmpty() || !KEY_LIKE.matcher(key).matches());
    }
}
