package io.tocsin.yang.type;

import io.tocsin.yang.parse.YangException;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * An integer or a decimal64. A value is compared as a long: a decimal without its point, and a uint64 with its top bit
 * flipped so that it sorts as a signed number. The types of 64 bits are strings in JSON (RFC 7951 section 6.1).
 */
public final class NumberType implements ValueType {
    private static final int MAX_LENGTH = 64;
    private static final int MAX_FRACTION_DIGITS = 18;
    private static final Ranges ALL = new Ranges(Long.MIN_VALUE, Long.MAX_VALUE);

    private enum Kind {
        SMALL,
        INT64,
        UINT64,
        DECIMAL
    }

    private final Kind kind;
    private final int fractionDigits;
    private final Ranges ranges;

    private NumberType(Kind kind, int fractionDigits, Ranges ranges) {
        this.kind = kind;
        this.fractionDigits = fractionDigits;
        this.ranges = ranges;
    }

    public static NumberType signed(int bits) {
        long max = Long.MAX_VALUE >> (Long.SIZE - bits);
        return new NumberType(bits == Long.SIZE ? Kind.INT64 : Kind.SMALL, 0, new Ranges(-max - 1, max));
    }

    public static NumberType unsigned(int bits) {
        return bits == Long.SIZE
                ? new NumberType(Kind.UINT64, 0, ALL)
                : new NumberType(Kind.SMALL, 0, new Ranges(0, (1L << bits) - 1));
    }

    public static NumberType decimal(String fractionDigits) throws YangException {
        int digits = fractionDigits.matches("\\d\\d?") ? Integer.parseInt(fractionDigits) : 0;
        if (digits < 1 || digits > MAX_FRACTION_DIGITS) {
            throw new YangException("a decimal64 needs fraction-digits from 1 to " + MAX_FRACTION_DIGITS);
        }
        return new NumberType(Kind.DECIMAL, digits, ALL);
    }

    public NumberType withRange(String expression) throws YangException {
        return new NumberType(kind, fractionDigits, ranges.restrict(expression, this::parse));
    }

    @Override
    public @Nullable JsonValue encode(String text, ValueContext context) {
        Long value = parse(text.trim());
        if (value == null || !ranges.contains(value)) {
            return null;
        }
        return switch (kind) {
            case SMALL -> new JsonValue(Long.toString(value), JsonValue.Form.LITERAL);
            case INT64 -> JsonValue.string(Long.toString(value));
            case UINT64 -> JsonValue.string(Long.toUnsignedString(value ^ Long.MIN_VALUE));
            case DECIMAL -> {
                BigDecimal decimal = BigDecimal.valueOf(value, fractionDigits).stripTrailingZeros();
                yield JsonValue.string(
                        decimal.setScale(Math.max(1, decimal.scale())).toPlainString());
            }
        };
    }

    private @Nullable Long parse(String text) {
        if (!isNumeral(text)) {
            return null;
        }
        try {
            return switch (kind) {
                case SMALL, INT64 -> Long.parseLong(text);
                case UINT64 -> Long.parseUnsignedLong(text.equals("-0") ? "0" : text) ^ Long.MIN_VALUE;
                case DECIMAL ->
                    new BigDecimal(text).movePointRight(fractionDigits).longValueExact();
            };
        } catch (NumberFormatException | ArithmeticException outOfRange) {
            return null;
        }
    }

    /** Checks what the JDK does not, since it also reads exponents and the digits of other scripts. */
    private boolean isNumeral(String text) {
        int start = text.startsWith("-") || text.startsWith("+") ? 1 : 0;
        int point = kind == Kind.DECIMAL ? text.indexOf('.') : -1;
        for (int i = start; i < text.length(); i++) {
            if (i != point && (text.charAt(i) < '0' || text.charAt(i) > '9')) {
                return false;
            }
        }
        return text.length() > start && text.length() <= MAX_LENGTH && point != start && point != text.length() - 1;
    }
}
