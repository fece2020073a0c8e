package io.tocsin.inventory.csv;

import io.tocsin.config.Labels;
import io.tocsin.internal.text.Texts;
import io.tocsin.southbound.settings.DeviceSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The line of headings, and what each column means. Headings are compared without regard to case, spaces and
 * punctuation, so {@code Password File} is the key {@code password.file}.
 */
final class CsvHeadings {
    static final int ABSENT = -1;

    /** The earlier heading wins. A bare "address" comes late, since it may be that of the building. */
    private static final List<String> HOST_HEADINGS = List.of(
            "host", "primaryip", "primaryip4", "primaryipv4", "managementip", "mgmtip", "ipaddress", "ip", "address");

    private static final List<String> NAME_HEADINGS = List.of("name", "devicename", "hostname", "device");
    private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}]+");
    private static final Map<String, String> DEVICE_KEYS = DeviceSettings.KIND.keys().stream()
            .filter(key -> !key.equals("host"))
            .collect(Collectors.toUnmodifiableMap(CsvHeadings::simplify, key -> key));

    private final CsvLine line;
    private final CsvOptions options;
    private final List<String> simplified;
    private final int nameColumn;
    private final int hostColumn;

    CsvHeadings(CsvLine line, CsvOptions options) {
        this.line = line;
        this.options = options;
        Set<String> ignored =
                options.ignoredColumns().stream().map(CsvHeadings::simplify).collect(Collectors.toSet());
        simplified = line.cells().stream()
                .map(CsvHeadings::simplify)
                .map(heading -> ignored.contains(heading) ? "" : heading)
                .toList();
        nameColumn = find(options.nameColumn(), NAME_HEADINGS);
        int host = find(options.hostColumn(), HOST_HEADINGS);
        int hostname = simplified.indexOf("hostname");
        hostColumn = host == ABSENT && options.hostColumn().isEmpty() && hostname != nameColumn ? hostname : host;
    }

    /** Returns how much the line looks like the headings and not like a title, or zero if it cannot be them. */
    int score() {
        if ((options.nameColumn().isPresent() && nameColumn == ABSENT)
                || (options.hostColumn().isPresent() && hostColumn == ABSENT)
                || (nameColumn == ABSENT && hostColumn == ABSENT)) {
            return 0;
        }
        if (nameColumn != ABSENT && hostColumn != ABSENT) {
            return 3;
        }
        return line.width() > 1 ? 2 : 1;
    }

    CsvLine line() {
        return line;
    }

    /** Returns the column of names. A list that has only addresses names its devices by them. */
    int nameColumn() {
        return nameColumn == ABSENT ? hostColumn : nameColumn;
    }

    /** Returns the column of addresses. In a list that has only names, they are host names, unless there is a default. */
    int hostColumn() {
        return hostColumn == ABSENT && !options.hasDefaultHost() && !simplified.contains("callhome")
                ? nameColumn
                : hostColumn;
    }

    /**
     * Returns the column of each key of a device but {@code host}. Any other column is never read, as it may hold secrets.
     *
     * @throws IOException if a heading that is used stands twice
     */
    Map<String, Integer> columnsByKey() throws IOException {
        Map<String, Integer> columns = new HashMap<>();
        for (int column = 0; column < simplified.size(); column++) {
            String heading = line.cell(column);
            String key = DEVICE_KEYS.get(simplified.get(column));
            int dot = heading.indexOf('.') + 1;
            String inFamily = heading.substring(0, dot).toLowerCase(Locale.ROOT) + heading.substring(dot);
            if (key != null) {
                columns.put(key, column);
            } else if (dot > 0 && !simplified.get(column).isEmpty() && DeviceSettings.KIND.accepts(inFamily)) {
                columns.put(inFamily.startsWith(Labels.FAMILY) ? Labels.normalizeKey(inFamily) : inFamily, column);
            }
        }
        for (String label : options.labelColumns()) {
            int column = simplified.indexOf(simplify(label));
            if (column != ABSENT) {
                columns.put(Labels.FAMILY + CsvOptions.labelKey(label), column);
            }
        }
        for (int column : Stream.concat(columns.values().stream(), Stream.of(nameColumn, hostColumn))
                .toList()) {
            if (column != ABSENT && Collections.frequency(simplified, simplified.get(column)) > 1) {
                throw new IOException("has the heading " + Texts.quote(line.cell(column)) + " twice in " + line);
            }
        }
        return columns;
    }

    /** Returns what is missing from the headings, and what had to be guessed. */
    List<String> hints() {
        List<String> hints = new ArrayList<>();
        for (String label : options.labelColumns()) {
            if (!simplified.contains(simplify(label))) {
                hints.add("has no column " + Texts.quote(label) + ", which columns.labels names");
            }
        }
        if (options.hostColumn().isEmpty()
                && HOST_HEADINGS.stream().filter(simplified::contains).count() > 1) {
            hints.add("has several columns that could hold the address, and " + Texts.quote(line.cell(hostColumn))
                    + " is used; name the right one in columns.host");
        }
        return hints;
    }

    /** Returns the keys of the labels whose columns are not there. */
    List<String> missingLabelKeys() {
        return options.labelColumns().stream()
                .filter(label -> !simplified.contains(simplify(label)))
                .map(label -> Labels.FAMILY + CsvOptions.labelKey(label))
                .toList();
    }

    private int find(Optional<String> given, List<String> usual) {
        return given.map(heading -> List.of(simplify(heading))).orElse(usual).stream()
                .filter(heading -> !heading.isEmpty())
                .map(simplified::indexOf)
                .filter(column -> column != ABSENT)
                .findFirst()
                .orElse(ABSENT);
    }

    private static String simplify(String heading) {
        return PUNCTUATION.matcher(Labels.normalizeKey(heading)).replaceAll("");
    }
}
