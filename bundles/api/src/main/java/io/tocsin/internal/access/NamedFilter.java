package io.tocsin.internal.access;

import io.tocsin.api.Filter;
import java.util.Optional;

/**
 * A filter that subscriptions refer to by name.
 *
 * @param file the configuration file that defines it; empty if it was made by {@code edit-config}
 */
public record NamedFilter(Kind kind, String name, Filter filter, Optional<String> file) {
    /** The list of {@code /filters} that holds it. Names are unique within a kind. */
    public enum Kind {
        /** {@code stream-filter}, of RFC 8639. */
        STREAM,
        /** {@code selection-filter}, of RFC 8641. */
        SELECTION
    }
}
