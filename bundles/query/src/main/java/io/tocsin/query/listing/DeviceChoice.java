package io.tocsin.query.listing;

import io.tocsin.config.Labels;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.text.GlobPatterns;
import io.tocsin.internal.text.Texts;
import io.tocsin.query.QueryException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Narrows the list of devices. A device needs the name, one of the states, and for each label one of its values. */
final class DeviceChoice {
    static final List<ListingParameter> PARAMETERS = List.of(
            new ListingParameter(
                    ListingParameter.Kind.ARGUMENT, "name", "Only devices of this name, in which * is a wildcard"),
            new ListingParameter(
                    ListingParameter.Kind.OPTION, "state", "Only devices in this state; repeat it for more states"),
            new ListingParameter(
                    ListingParameter.Kind.OPTION,
                    "label",
                    "KEY=VALUE, or KEY for any value: only devices with this label; repeat it for more values or keys"));

    private final String name;
    private final List<DeviceStatus.State> states;
    private final Map<String, List<String>> labels = new HashMap<>();

    DeviceChoice(ListingArguments arguments) {
        name = arguments.value("name").orElse("*");
        states = arguments.values("state").stream().map(DeviceChoice::state).toList();
        for (String label : arguments.values("label")) {
            String[] parts = label.split("=", 2);
            String key = Labels.normalizeKey(parts[0].strip());
            if (!Labels.isKey(key) || (parts.length > 1 && parts[1].isBlank())) {
                throw new QueryException(
                        QueryException.Reason.INVALID,
                        "the label " + Texts.quote(label) + " is neither KEY=VALUE nor KEY");
            }
            labels.computeIfAbsent(key, added -> new ArrayList<>())
                    .add(parts.length > 1 ? Normalizer.normalize(parts[1].strip(), Normalizer.Form.NFC) : "*");
        }
    }

    boolean includes(DeviceStatus device) {
        return GlobPatterns.matches(name, device.name())
                && (states.isEmpty() || states.contains(device.state()))
                && labels.entrySet().stream().allMatch(label -> hasLabel(device, label.getKey(), label.getValue()));
    }

    private static boolean hasLabel(DeviceStatus device, String key, List<String> globs) {
        String value = device.labels().get(key);
        return value != null && globs.stream().anyMatch(glob -> GlobPatterns.matches(glob, value));
    }

    private static DeviceStatus.State state(String text) {
        List<DeviceStatus.State> all = List.of(DeviceStatus.State.values());
        return all.stream()
                .filter(state -> state.name().equalsIgnoreCase(text.strip()))
                .findFirst()
                .orElseThrow(() -> new QueryException(
                        QueryException.Reason.INVALID,
                        "the state " + Texts.quote(text) + " is not one of "
                                + all.stream()
                                        .map(state -> state.name().toLowerCase(Locale.ROOT))
                                        .collect(Collectors.joining(", "))));
    }
}
