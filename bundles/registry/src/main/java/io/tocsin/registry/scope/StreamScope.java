package io.tocsin.registry.scope;

import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.log.LoggedEvent;
import java.util.Optional;

/**
 * The part of the log that a stream holds.
 *
 * @param telemetry whether it holds push updates; a stream holds either those or the other events
 */
public record StreamScope(SourceSet sources, Optional<CompiledFilter> filter, boolean telemetry) {
    /** Returns whether the event belongs to the stream, without looking at the filter. */
    public boolean covers(LoggedEvent event) {
        return event.entry().telemetry() == telemetry && sources.contains(event.source());
    }
}
