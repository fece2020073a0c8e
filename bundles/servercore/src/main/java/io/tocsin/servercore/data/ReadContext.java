package io.tocsin.servercore.data;

import io.tocsin.internal.access.AccessView;

/**
 * Who reads a datastore, and what for.
 *
 * @param counters false for an on-change subscription, which leaves out what changes with every event (RFC 8641
 *     section 3.10)
 */
public record ReadContext(AccessView view, boolean counters) {}
