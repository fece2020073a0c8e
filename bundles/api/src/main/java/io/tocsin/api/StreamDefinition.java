package io.tocsin.api;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Defines a stream, which is a named view of the log. It is immutable: each method that sets something returns a copy.
 */
public final class StreamDefinition {
    private final String name;
    private final String description;
    private final List<String> sources;
    private final @Nullable Filter filter;
    private final boolean replay;

    private StreamDefinition(
            String name, String description, List<String> sources, @Nullable Filter filter, boolean replay) {
        this.name = name;
        this.description = description;
        this.sources = List.copyOf(sources);
        this.filter = filter;
        this.replay = replay;
    }

    /** Defines a stream that has every event except telemetry, and supports replay. */
    public static StreamDefinition of(String name, String description) {
        return new StreamDefinition(name, description, List.of("*"), null, true);
    }

    /**
     * Limits the stream to the sources that match any of these globs. In a glob, {@code *} matches any run of
     * characters.
     */
    public StreamDefinition from(List<String> globs) {
        return new StreamDefinition(name, description, globs, filter, replay);
    }

    /** Limits the stream to the events that pass the filter. */
    public StreamDefinition filter(Filter filter) {
        return new StreamDefinition(name, description, sources, filter, replay);
    }

    /** Makes the stream refuse requests for stored events. */
    public StreamDefinition withoutReplay() {
        return new StreamDefinition(name, description, sources, filter, false);
    }

    /** Returns the name that subscribers ask for. */
    public String name() {
        return name;
    }

    /** Returns a description of the stream's content, for people. */
    public String description() {
        return description;
    }

    /** Returns the globs that {@link #from} set. By default they match every source. */
    public List<String> sources() {
        return sources;
    }

    /** Returns the filter that {@link #filter(Filter)} set, if any. */
    public Optional<Filter> filter() {
        return Optional.ofNullable(filter);
    }

    /** Returns true unless {@link #withoutReplay} was called. */
    public boolean supportsReplay() {
        return replay;
    }
}
