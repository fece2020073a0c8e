package io.tocsin.southbound.settings;

import java.time.Duration;
import java.time.ZoneId;
import java.util.Optional;

/**
 * The limits that a NETCONF session holds a device to, and how it reads its times.
 *
 * @param replyTimeout the time for its hello, and for each reply
 * @param timezone the zone of the times that the device gives without one
 * @param tocsinAllowed whether the device may be a Tocsin, whose events could be this node's own
 */
public record SessionLimits(
        int messageBytes, int messageDepth, Duration replyTimeout, Optional<ZoneId> timezone, boolean tocsinAllowed) {}
