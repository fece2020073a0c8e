package io.tocsin.config;

import io.tocsin.internal.text.GlobPatterns;
import io.tocsin.internal.text.Texts;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The keys {@code label.KEY} of a file that chooses devices. For each key, a device must have one of the listed values.
 *
 * @param values the accepted values, by the label's key
 */
public record LabelSelector(Map<String, Set<String>> values) {
    /** An item of a list. Quotes let it hold a comma. */
    private static final Pattern ITEM = Pattern.compile("\\s*+\"([^\"]*+)\"\\s*+(?=,|$)|([^,]++)");

    public static LabelSelector read(Settings settings) throws ConfigException {
        Map<String, Set<String>> values = new TreeMap<>();
        for (Map.Entry<String, String> label :
                Labels.read(settings.file(), settings.family(Labels.FAMILY)).entrySet()) {
            Set<String> accepted = ITEM.matcher(label.getValue())
                    .results()
                    .map(item -> Objects.requireNonNullElse(item.group(1), item.group())
                            .strip())
                    .filter(item -> !item.isEmpty())
                    .collect(Collectors.toCollection(TreeSet::new));
            // Taking an empty list for no condition would let a half-written rule pass every device.
            if (accepted.isEmpty()) {
                throw settings.problem(Labels.FAMILY + label.getKey(), "needs a value, or several with commas");
            }
            values.put(label.getKey(), accepted);
        }
        return new LabelSelector(values);
    }

    /** Returns whether the file has no such key, so that labels do not matter to it. */
    public boolean isEmpty() {
        return values.isEmpty();
    }

    /** Returns, sorted, the names of the devices that have the labels and match one of the globs. */
    public Set<String> select(Map<String, Map<String, String>> labelsByName, List<String> globs) {
        Set<String> names = new TreeSet<>();
        labelsByName.forEach((name, labels) -> {
            if (matches(labels) && globs.stream().anyMatch(glob -> GlobPatterns.matches(glob, name))) {
                names.add(name);
            }
        });
        return names;
    }

    public boolean matches(Map<String, String> labels) {
        for (Map.Entry<String, Set<String>> wanted : values.entrySet()) {
            if (!wanted.getValue().contains(labels.getOrDefault(wanted.getKey(), ""))) {
                return false;
            }
        }
        return true;
    }

    /**
     * Finds a key or value that matches nothing because of a likely slip. A value that merely no device has yet gets no
     * hint, since a file may well be written before its devices.
     */
    public Optional<ConfigException> hint(Settings settings, Collection<Map<String, String>> labelsOfDevices) {
        for (Map.Entry<String, Set<String>> wanted : values.entrySet()) {
            String key = Labels.FAMILY + wanted.getKey();
            Set<String> known = labelsOfDevices.stream()
                    .map(labels -> labels.get(wanted.getKey()))
                    .filter(Objects::nonNull)
                    .collect(Collectors.toCollection(TreeSet::new));
            if (known.isEmpty() && !labelsOfDevices.isEmpty()) {
                return Optional.of(
                        settings.hint(key, "no device has this label; an inventory lists it in columns.labels"));
            }
            for (String value : wanted.getValue()) {
                Optional<String> advice = known.contains(value) ? Optional.empty() : advice(value, known);
                if (advice.isPresent()) {
                    return Optional.of(settings.hint(key, Texts.quote(value) + " matches no device; " + advice.get()));
                }
            }
        }
        return Optional.empty();
    }

    private static Optional<String> advice(String value, Set<String> known) {
        for (String other : known) {
            if (other.equalsIgnoreCase(value)) {
                return Optional.of("letter case matters, and there is " + Texts.quote(other));
            }
            if (other.startsWith(value + ",")) {
                return Optional.of("a value with a comma needs quotes, as in " + Texts.quote(other));
            }
        }
        return value.contains("*") || value.contains(";") || value.contains(" #")
                ? Optional.of("write whole values with commas between, and no wildcard or comment")
                : Optional.empty();
    }
}
