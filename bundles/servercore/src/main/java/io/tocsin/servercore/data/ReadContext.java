package io.tocsin.servercore.data;

import io.tocsin.internal.access.AccessView;
import java.util.Optional;

/**
 * Who reads a datastore, and what for.
 *
 * @param counters false for an on-change subscription, which leaves out what changes with every event (RFC 8641
 *     section 3.10)
 * @param restconfRoot the URL of {@code /restconf} as the reader names it; empty for a NETCONF client
 */
public record ReadContext(AccessView view, boolean counters, Optional<String> restconfRoot) {
    /** Describes a NETCONF client. */
    public ReadContext(AccessView view, boolean counters) {
        this(view, counters, Optional.empty());
    }
}
