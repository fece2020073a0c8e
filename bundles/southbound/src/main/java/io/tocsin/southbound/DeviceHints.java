package io.tocsin.southbound;

import io.tocsin.api.Filter;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.Settings;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.southbound.settings.DeviceSettings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds the device definitions that run but probably hold a mistake: copies, and passwords that were misread. */
final class DeviceHints {
    private static final String LOGIN_REFUSED = "authentication was refused";

    /** Two devices with the same subscription store each of its events twice. */
    private record Subscription(String address, String username, String stream, Optional<Filter> filter) {}

    private record Entry(Settings settings, List<Subscription> subscriptions, ManagedDevice device) {}

    /** The original of a copied file has the shorter name. */
    private static final Comparator<ConfigFile> ORIGINAL_FIRST =
            Comparator.<ConfigFile>comparingInt(file -> file.name().length()).thenComparing(ConfigFile::name);

    private final Map<String, Entry> entries = new HashMap<>();
    private final Map<String, Entry> withRewrittenPassword = new HashMap<>();
    private @Nullable List<ConfigException> duplicates;

    void put(Settings settings, DeviceSettings checked, ManagedDevice device) {
        List<Subscription> subscriptions = checked.endpoint().callsHome()
                ? List.of()
                : checked.streams().stream()
                        .map(stream -> new Subscription(
                                checked.endpoint().address().toLowerCase(Locale.ROOT),
                                checked.login().username(),
                                stream,
                                checked.filter().map(CompiledFilter::definition)))
                        .toList();
        Entry entry = new Entry(settings, subscriptions, device);
        entries.put(checked.name(), entry);
        if (settings.wasRewritten("password")) {
            withRewrittenPassword.put(checked.name(), entry);
        }
        duplicates = null;
    }

    void remove(String name) {
        entries.remove(name);
        withRewrittenPassword.remove(name);
        duplicates = null;
    }

    List<ConfigException> current() {
        if (duplicates == null) {
            duplicates = findDuplicates();
        }
        List<ConfigException> hints = new ArrayList<>(duplicates);
        for (Entry entry : withRewrittenPassword.values()) {
            if (entry.device().status().error().orElse("").contains(LOGIN_REFUSED)) {
                hints.add(
                        entry.settings()
                                .hint(
                                        "password",
                                        "was refused, and has a \\ or ${ that is not taken literally in this file; put the password in a file of its own, and name that in password.file"));
            }
        }
        return hints;
    }

    private List<ConfigException> findDuplicates() {
        Map<Subscription, List<ConfigFile>> subscribers = new HashMap<>();
        for (Entry entry : entries.values()) {
            entry.subscriptions()
                    .forEach(subscription -> subscribers
                            .computeIfAbsent(subscription, key -> new ArrayList<>())
                            .add(entry.settings().file()));
        }
        List<ConfigException> hints = new ArrayList<>();
        subscribers.forEach((subscription, files) -> {
            if (files.size() > 1) {
                files.sort(ORIGINAL_FIRST);
                String others = files.size() > 2 ? " and " + (files.size() - 2) + " more" : "";
                hints.add(files.get(1)
                        .hint("subscribes to " + subscription.address() + " just like "
                                + files.get(0).origin() + others
                                + ", so events are stored more than once; remove it if it is a copy"));
            }
        });
        return hints;
    }
}
