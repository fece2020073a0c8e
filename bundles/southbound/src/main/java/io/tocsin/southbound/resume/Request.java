package io.tocsin.southbound.resume;

import java.time.Instant;

/**
 * A replay that was asked for.
 *
 * @param start by the device's clock
 * @param sent by our clock
 * @param clockIsBehind whether the device has just refused a later start as being in its future
 */
public record Request(Instant start, Instant sent, boolean clockIsBehind, ReplayLogInfo log) {}
