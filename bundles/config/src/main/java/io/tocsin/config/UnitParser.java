package io.tocsin.config;

import io.tocsin.internal.text.Texts;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes durations and sizes in the form that operators type. */
public final class UnitParser {
    private static final Pattern QUANTITY = Pattern.compile("(\\d{1,18}(?:\\.\\d{1,9})?)\\s*([a-z]*)");
    private static final Map<String, Long> MILLIS =
            Map.of("ms", 1L, "s", 1_000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);
    private static final Map<String, Long> BYTES = Map.of(
            "", 1L,
            "b", 1L,
            "kib", 1L << 10,
            "mib", 1L << 20,
            "gib", 1L << 30,
            "tib", 1L << 40,
            "kb", 1_000L,
            "mb", 1_000_000L,
            "gb", 1_000_000_000L,
            "tb", 1_000_000_000_000L);
    private static final long CENTURY_MILLIS = Duration.ofDays(36_525).toMillis();

    private UnitParser() {}

    /** Reads {@code 500ms}, {@code 30s}, {@code 10m}, {@code 2h} or {@code 7d}, or throws IllegalArgumentException. */
    public static Duration duration(String text) {
        if (text.strip().equals("0")) {
            return Duration.ZERO;
        }
        return Duration.ofMillis(read(text, MILLIS, CENTURY_MILLIS, "a duration such as 500ms, 30s, 10m, 2h or 7d"));
    }

    /** Reads {@code 512KiB}, {@code 10GiB}, {@code 2GB} or plain bytes, or throws IllegalArgumentException. */
    public static long size(String text) {
        return read(text, BYTES, Long.MAX_VALUE, "a size such as 512KiB, 32MiB or 10GiB");
    }

    /** Writes a duration in the largest unit that is exact. */
    public static String format(Duration duration) {
        return format(duration.toMillis(), MILLIS, "d", "h", "m", "s", "ms");
    }

    /** Writes a size in the largest binary unit that is exact. */
    public static String formatSize(long bytes) {
        return format(bytes, BYTES, "TiB", "GiB", "MiB", "KiB", "B");
    }

    private static String format(long amount, Map<String, Long> units, String... largestFirst) {
        for (String unit : largestFirst) {
            long scale = units.getOrDefault(unit.toLowerCase(Locale.ROOT), 1L);
            if (amount != 0 && amount % scale == 0) {
                return amount / scale + unit;
            }
        }
        return amount + largestFirst[largestFirst.length - 1];
    }

    private static long read(String text, Map<String, Long> units, long max, String expected) {
        Matcher parts = QUANTITY.matcher(text.strip().toLowerCase(Locale.ROOT));
        Long scale = parts.matches() ? units.get(parts.group(2)) : null;
        if (scale == null) {
            throw new IllegalArgumentException(Texts.quote(text) + " is not " + expected);
        }
        BigDecimal amount = new BigDecimal(parts.group(1)).multiply(BigDecimal.valueOf(scale));
        if (amount.compareTo(BigDecimal.valueOf(max)) > 0) {
            throw new IllegalArgumentException(Texts.quote(text) + " is too large");
        }
        return amount.longValue();
    }
}
