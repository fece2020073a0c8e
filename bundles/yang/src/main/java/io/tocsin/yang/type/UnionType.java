package io.tocsin.yang.type;

import io.tocsin.yang.parse.YangException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A union, whose value takes the form of the first member that it fits (RFC 7950 section 9.12). */
public final class UnionType implements ValueType {
    private static final int MAX_MEMBERS = 256;

    private final List<ValueType> members;
    private final boolean plainText;

    /** Makes a union, in which the members of inner unions take the place of those. */
    public UnionType(List<ValueType> types) throws YangException {
        Set<ValueType> flat = new LinkedHashSet<>();
        for (ValueType type : types) {
            flat.addAll(type instanceof UnionType inner ? inner.members : List.of(type));
        }
        if (flat.isEmpty() || flat.size() > MAX_MEMBERS) {
            throw new YangException("a union needs from 1 member to the limit of " + MAX_MEMBERS);
        }
        members = List.copyOf(flat);
        // This spares common unions, such as ip-address, their long patterns.
        plainText = members.stream().anyMatch(ValueType::isPlainText)
                && members.stream().allMatch(member -> member.isPlainText() || member instanceof EnumerationType);
    }

    public List<ValueType> members() {
        return members;
    }

    /** Says which of the patterns that choose among the members cannot be used. */
    public List<String> patternProblems() {
        return members.stream()
                .flatMap(member ->
                        !plainText && member instanceof StringType string ? string.patternProblems() : Stream.empty())
                .toList();
    }

    @Override
    public boolean isPlainText() {
        return plainText;
    }

    @Override
    public @Nullable JsonValue encode(String text, ValueContext context) {
        if (plainText) {
            return JsonValue.string(text);
        }
        for (ValueType member : members) {
            context.spend(1 + text.length() / 8);
            JsonValue value = member.encodeAsMember(text, context);
            if (value != null) {
                return value;
            }
        }
        return null;
    }
}
