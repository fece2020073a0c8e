package io.tocsin.southbound;

import io.tocsin.internal.log.StateStore;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * What {@code device-disable} and {@code device-enable} have chosen in place of the key {@code enabled}. The choices
 * are kept in the log's state, which a cluster shares. A choice outlives its device, so that a device which is removed
 * and added again, as a bundle's devices are at each restart, stays disabled. Thread-safe.
 */
final class DeviceOverrides {
    static final String TABLE = "device-overrides";
    private static final String ENABLED = "enabled";
    private static final String DISABLED = "disabled";

    private final StateStore state;
    private final Consumer<String> onChange;
    private final Map<String, String> choices = new ConcurrentHashMap<>();
    private volatile List<String> problems = List.of();

    /** {@code onChange} gets the name of each device whose choice has changed. */
    DeviceOverrides(StateStore state, Consumer<String> onChange) {
        this.state = state;
        this.onChange = onChange;
    }

    /** Returns whether a device should be collected, given its key {@code enabled}. It never blocks. */
    boolean isEnabled(String name, boolean configured) {
        String choice = choices.get(name);
        return choice == null ? configured : choice.equals(ENABLED);
    }

    /** Stores a choice and puts it into effect. */
    synchronized void set(String name, boolean enabled, boolean configured) throws IOException {
        if (enabled && configured) {
            state.remove(TABLE, name);
            choices.remove(name);
        } else {
            String choice = enabled ? ENABLED : DISABLED;
            state.put(TABLE, name, choice);
            choices.put(name, choice);
        }
        onChange.accept(name);
    }

    /**
     * Reads the stored choices, which another node may have changed. If they cannot be read, the known ones stand.
     *
     * @param configuredEnabled whether a device's own key enables it. A choice to enable such a device is dropped, so
     *     that setting the key to false works again.
     */
    synchronized void reload(Predicate<String> configuredEnabled) {
        try {
            Map<String, String> stored = state.all(TABLE);
            Set<String> names = new HashSet<>(choices.keySet());
            names.addAll(stored.keySet());
            for (String name : names) {
                String choice = stored.get(name);
                if (ENABLED.equals(choice) && configuredEnabled.test(name)) {
                    set(name, true, true);
                } else if (!Objects.equals(choice, choice == null ? choices.remove(name) : choices.put(name, choice))) {
                    onChange.accept(name);
                }
            }
            problems = List.of();
        } catch (IOException e) {
            problems = List.of("Cannot read which devices are disabled: " + e.getMessage());
        }
    }

    List<String> problems() {
        return problems;
    }
}
