package io.tocsin.servercore.schema;

import io.tocsin.internal.schema.ServedModule;
import io.tocsin.internal.text.Texts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One YANG module.
 *
 * @param revision the latest; empty if it has none
 * @param implemented false if it is only there for others to import
 * @param source gives the text, which for a device's module is read from the store
 */
public record YangModule(
        String name,
        String revision,
        String namespace,
        List<String> features,
        boolean implemented,
        List<YangModule> submodules,
        Supplier<String> source) {
    /** A comment, a quoted string, punctuation or a bare word (RFC 7950 section 6.1). */
    private static final Pattern TOKEN = Pattern.compile(
            "//[^\\n]*+|/\\*.*?\\*/|\"(?:[^\"\\\\]++|\\\\.)*+\"|'[^']*+'|[{};]|[^\\s{};\"'\\uFEFF]++", Pattern.DOTALL);

    /**
     * Reads the header. Nothing else of a module is ever needed, so a YANG parser would be megabytes for three values.
     *
     * @throws IllegalArgumentException if the text names no module or no namespace
     */
    public static YangModule of(String text, List<String> features, boolean implemented) {
        Map<String, String> header = header(text);
        String name = header.getOrDefault("module", "");
        String namespace = header.getOrDefault("namespace", "");
        if (!name.matches("[A-Za-z_][\\w.-]*") || namespace.isEmpty()) {
            throw new IllegalArgumentException(Texts.quote(text) + " is no YANG module with a name and a namespace");
        }
        return new YangModule(
                name, header.getOrDefault("revision", ""), namespace, features, implemented, List.of(), () -> text);
    }

    static YangModule of(ServedModule module, boolean implemented) {
        List<YangModule> submodules =
                module.submodules().stream().map(part -> of(part, false)).toList();
        List<String> features = implemented ? module.features() : List.of();
        return new YangModule(
                module.name(), module.revision(), module.namespace(), features, implemented, submodules, module.text());
    }

    public String text() {
        return source.get();
    }

    /** Returns the module and its submodules, each of which a client can ask for. */
    public Stream<YangModule> withSubmodules() {
        return Stream.concat(Stream.of(this), submodules.stream());
    }

    /**
     * Returns the arguments of the module statement and of the statements directly inside it. Of a repeated statement
     * it keeps the greatest.
     */
    private static Map<String, String> header(String text) {
        Map<String, String> header = new HashMap<>();
        List<String> words = new ArrayList<>();
        int depth = 0;
        for (Matcher token = TOKEN.matcher(text); token.find(); ) {
            String word = token.group();
            if (word.equals("{") || word.equals(";")) {
                if (depth <= 1 && words.size() > 1) {
                    String argument = String.join("", words.subList(1, words.size()));
                    header.merge(words.get(0), argument, (one, other) -> one.compareTo(other) > 0 ? one : other);
                }
                depth += word.equals("{") ? 1 : 0;
                words.clear();
            } else if (word.equals("}")) {
                depth--;
            } else if (word.startsWith("\"") || word.startsWith("'")) {
                words.add(word.substring(1, word.length() - 1));
            } else if (!word.startsWith("//") && !word.startsWith("/*") && !word.equals("+")) {
                words.add(word);
            }
        }
        return header;
    }

    /** Returns the capability by which a hello announces the module (RFC 6020 section 5.6.4). */
    public String capability() {
        return namespace + "?module=" + name
                + (revision.isEmpty() ? "" : "&revision=" + revision)
                + (features.isEmpty() ? "" : "&features=" + String.join(",", features));
    }
}
