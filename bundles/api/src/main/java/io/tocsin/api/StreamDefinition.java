package io.tocsin.api;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A named view of the log. Immutable: each method that sets something returns a copy. */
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

    /** A stream of every event except telemetry, with replay. */
    public static StreamDefinition of(String name, String description) {
        return new StreamDefinition(name, description, List.of("*"), null, true);
    }

    /** Only the events of these sources. In a glob, {@code *} stands for any run of characters. */
    public StreamDefinition from(List<String> globs) {
        return new StreamDefinition(name, description, globs, filter, replay);
    }

    /** Only the events that the filter passes. */
    public StreamDefinition filter(Filter filter) {
        return new StreamDefinition(name, description, sources, filter, replay);
    }

    /** Refuses requests for stored events. */
    public StreamDefinition withoutReplay() {
        return new StreamDefinition(name, description, sources, filter, false);
    }

    /** The name that subscribers ask for. */
    public String name() {
        return name;
    }

    /** What the stream holds, for people. */
    public String description() {
        return description;
    }

    /** What {@link #from} set. */
    public List<String> sources() {
        return sources;
    }

    /** What {@link #filter(Filter)} set. */
    public Optional<Filter> filter() {
        return Optional.ofNullable(filter);
    }

    /** True unless {@link #withoutReplay} was called. */
    public boolean supportsReplay() {
        return replay;
    }
}
