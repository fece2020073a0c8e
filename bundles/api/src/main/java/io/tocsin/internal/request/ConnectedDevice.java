package io.tocsin.internal.request;

import java.time.Instant;
import java.util.List;

/**
 * A device whose subscription stands.
 *
 * @param capabilities those of its hello
 * @param since when that hello came, which is before any event of its session
 * @param fetchSchemas the device's key {@code schemas}
 */
public record ConnectedDevice(String name, List<String> capabilities, Instant since, boolean fetchSchemas) {
    /** Says whether a capability or a module's namespace is listed, with or without parameters. */
    public boolean has(String capability) {
        return capabilities.stream()
                .anyMatch(listed -> listed.equals(capability) || listed.startsWith(capability + "?"));
    }
}
