package io.tocsin.yang.type;

import io.tocsin.internal.text.Texts;
import io.tocsin.yang.parse.YangException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The intervals of a {@code range} or {@code length} statement (RFC 7950 section 9.2.4). */
final class Ranges {
    /** Holds the lowest and the highest value of each interval in turn. */
    private final long[] bounds;

    Ranges(long... bounds) {
        this.bounds = bounds;
    }

    boolean contains(long value) {
        for (int i = 0; i < bounds.length; i += 2) {
            if (value >= bounds[i] && value <= bounds[i + 1]) {
                return true;
            }
        }
        return false;
    }

    /**
     * Reads the restriction of a derived type, in which {@code min} and {@code max} are the ends of these ranges.
     *
     * @param numbers reads a number, and returns null if the text is not one
     */
    Ranges restrict(String expression, Function<String, @Nullable Long> numbers) throws YangException {
        String[] parts = expression.split("\\|", -1);
        long[] restricted = new long[2 * parts.length];
        for (int i = 0; i < parts.length; i++) {
            String[] ends = parts[i].split("\\.\\.", 2);
            Long low = bound(ends[0].strip(), numbers);
            Long high = bound(ends[ends.length - 1].strip(), numbers);
            if (low == null || high == null || low > high || !contains(low) || !contains(high)) {
                throw new YangException(Texts.quote(parts[i].strip()) + " is not a range within its type");
            }
            restricted[2 * i] = low;
            restricted[2 * i + 1] = high;
        }
        return new Ranges(restricted);
    }

    private @Nullable Long bound(String text, Function<String, @Nullable Long> numbers) {
        return switch (text) {
            case "min" -> Long.valueOf(bounds[0]);
            case "max" -> Long.valueOf(bounds[bounds.length - 1]);
            default -> numbers.apply(text);
        };
    }
}
