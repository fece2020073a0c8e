package io.tocsin.kafka.devices;

import io.tocsin.internal.text.Texts;
import java.util.Collection;
import java.util.stream.Collectors;

/** Puts names into a message, which stays short and printable however many there are and whoever chose them. */
final class DeviceNames {
    /** The most names in one message, and the most messages of one kind. */
    static final int MAX_LISTED = 20;

    private static final int MAX_LENGTH = 200;

    private DeviceNames() {}

    static String list(Collection<String> names) {
        String listed = names.stream()
                .sorted()
                .limit(MAX_LISTED)
                .map(name -> Texts.printable(Texts.shorten(name, MAX_LENGTH)))
                .collect(Collectors.joining(", "));
        return names.size() > MAX_LISTED ? listed + " and " + (names.size() - MAX_LISTED) + " more" : listed;
    }
}
