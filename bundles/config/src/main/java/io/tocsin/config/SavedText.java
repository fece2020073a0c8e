package io.tocsin.config;

import io.tocsin.internal.text.Texts;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Recovers what the operator typed from properties that were read as ISO 8859-1, as Karaf reads them. */
final class SavedText {
    private static final List<String> CONTAINER_KEYS = List.of(
            "service.", "component.", "felix.fileinstall.", "osgi.ds.", "org.apache.karaf.", ":org.apache.felix.");

    /** Matches what Western text does not have: a long run of bytes beyond ASCII, or UTF-8 among other bytes. */
    private static final Pattern OTHER_CODE_PAGE = Pattern.compile("[\\x80-\\xFF]{4}|[\\xC2\\xC3][\\x80-\\xBF]");

    private SavedText() {}

    static Map<String, String> read(ConfigFile file, Map<String, ?> properties) throws ConfigException {
        Map<String, String> typed = new TreeMap<>();
        for (Map.Entry<String, ?> property : properties.entrySet()) {
            if (property.getKey().indexOf('\0') >= 0) {
                throw file.problem("is saved as UTF-16; save it as UTF-8");
            }
            String key = trim(decode(property.getKey()));
            // A byte-order mark turns a first line that is blank or a comment into a key.
            boolean isComment = key.isEmpty() || key.startsWith("#") || key.startsWith("!");
            if (!isComment && !isContainerKey(key)) {
                String read = join(property.getValue());
                // A password can be any mix of characters, so its encoding cannot be judged.
                if (isOfUnknownEncoding(read) && !key.toLowerCase(Locale.ROOT).contains("password")) {
                    throw file.problem(key + ": is neither UTF-8 nor Western European text; save the file as UTF-8");
                }
                String value = trim(decode(read));
                if (typed.put(key, value) != null) {
                    throw file.problem(Texts.quote(key) + " is given twice");
                }
            }
        }
        return typed;
    }

    /** Returns what Karaf would read if the text were saved as UTF-8. */
    static String encode(String text) {
        return text.chars().allMatch(c -> c < 0x80)
                ? text
                : new String(text.getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1);
    }

    /** Returns whether Karaf or OSGi added the key, and not the operator. */
    static boolean isContainerKey(String key) {
        return CONTAINER_KEYS.stream().anyMatch(key::startsWith);
    }

    static String join(Object value) {
        if (value.getClass().isArray()) {
            return join(IntStream.range(0, Array.getLength(value))
                    .mapToObj(i -> Array.get(value, i))
                    .toList());
        }
        if (value instanceof Collection<?> items) {
            return items.stream().map(String::valueOf).collect(Collectors.joining(","));
        }
        return value.toString();
    }

    /**
     * Karaf reads files as ISO 8859-1. Text whose bytes are valid UTF-8 was all but certainly saved as that; any other
     * is taken for Windows-1252, which has letters where ISO 8859-1 has control characters.
     */
    private static String decode(String read) {
        return asUnicode(read)
                .orElseGet(
                        () -> new String(read.getBytes(StandardCharsets.ISO_8859_1), Charset.forName("windows-1252")));
    }

    private static boolean isOfUnknownEncoding(String read) {
        return asUnicode(read).isEmpty() && OTHER_CODE_PAGE.matcher(read).find();
    }

    private static Optional<String> asUnicode(String read) {
        if (read.chars().anyMatch(c -> c > 0xFF)) {
            return Optional.of(read);
        }
        try {
            ByteBuffer saved = ByteBuffer.wrap(read.getBytes(StandardCharsets.ISO_8859_1));
            return Optional.of(StandardCharsets.UTF_8.newDecoder().decode(saved).toString());
        } catch (CharacterCodingException notUtf8) {
            return Optional.empty();
        }
    }

    /** Also removes the no-break and zero-width spaces that come with text pasted from a document. */
    private static String trim(String text) {
        int from = 0;
        int to = text.length();
        while (from < to && isBlank(text.charAt(from))) {
            from++;
        }
        while (from < to && isBlank(text.charAt(to - 1))) {
            to--;
        }
        return text.substring(from, to);
    }

    private static boolean isBlank(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\u200B' || c == '\uFEFF';
    }
}
