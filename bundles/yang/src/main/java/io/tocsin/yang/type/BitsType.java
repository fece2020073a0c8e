package io.tocsin.yang.type;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.StringTokenizer;
import org.jspecify.annotations.Nullable;

/** A set of bits, whose names are written in the order of their positions (RFC 7950 section 9.7.3). */
public record BitsType(Map<String, Long> positions) implements ValueType {
    @Override
    public @Nullable JsonValue encode(String text, ValueContext context) {
        List<String> names = new ArrayList<>();
        for (StringTokenizer words = new StringTokenizer(text); words.hasMoreTokens(); ) {
            names.add(words.nextToken());
        }
        if (!positions.keySet().containsAll(names) || new HashSet<>(names).size() < names.size()) {
            return null;
        }
        names.sort(Comparator.comparing(name -> positions.getOrDefault(name, 0L)));
        return JsonValue.string(String.join(" ", names));
    }
}
