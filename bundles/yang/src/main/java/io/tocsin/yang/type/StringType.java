package io.tocsin.yang.type;

import io.tocsin.yang.parse.YangException;
import java.math.BigInteger;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A string, or a binary in base64. Its JSON is the same whatever the restrictions say, so they are checked only to choose
 * among the members of a union.
 */
public final class StringType implements ValueType {
    public static final StringType STRING = new StringType(false, new Ranges(0, Long.MAX_VALUE), List.of());
    public static final StringType BINARY = new StringType(true, new Ranges(0, Long.MAX_VALUE), List.of());

    private static final int MAX_PATTERNS = 64;
    private static final BigInteger MAX_LENGTH = BigInteger.valueOf(Long.MAX_VALUE);

    private final boolean binary;
    private final Ranges lengths;
    private final List<PatternRestriction> patterns;

    private StringType(boolean binary, Ranges lengths, List<PatternRestriction> patterns) {
        this.binary = binary;
        this.lengths = lengths;
        this.patterns = patterns;
    }

    public StringType withLength(String expression) throws YangException {
        return new StringType(binary, lengths.restrict(expression, StringType::parseLength), patterns);
    }

    public StringType withPattern(PatternRestriction pattern) throws YangException {
        if (patterns.size() == MAX_PATTERNS) {
            throw new YangException("the type has more than the limit of " + MAX_PATTERNS + " patterns");
        }
        return new StringType(
                binary,
                lengths,
                Stream.concat(patterns.stream(), Stream.of(pattern)).toList());
    }

    private static @Nullable Long parseLength(String text) {
        return text.matches("\\d{1,20}")
                ? Long.valueOf(new BigInteger(text).min(MAX_LENGTH).longValueExact())
                : null;
    }

    Stream<String> patternProblems() {
        return patterns.stream().flatMap(pattern -> pattern.problem().stream());
    }

    @Override
    public boolean isPlainText() {
        return true;
    }

    @Override
    public JsonValue encode(String text, ValueContext context) {
        return JsonValue.string(text);
    }

    @Override
    public @Nullable JsonValue encodeAsMember(String text, ValueContext context) {
        if (!lengths.contains(binary ? decodedLength(text) : text.codePointCount(0, text.length()))) {
            return null;
        }
        for (PatternRestriction pattern : patterns) {
            if (!pattern.allows(text, context)) {
                return null;
            }
        }
        return JsonValue.string(text);
    }

    /** Returns the number of bytes that the text encodes, or -1 if it is not base64. */
    private static int decodedLength(String text) {
        try {
            return text.length() % 4 == 0 ? Base64.getDecoder().decode(text).length : -1;
        } catch (IllegalArgumentException notBase64) {
            return -1;
        }
    }
}
