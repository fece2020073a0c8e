package io.tocsin.southbound.settings;

import java.time.Duration;

/**
 * What a NETCONF session allows a device.
 *
 * @param patience the time for its hello, and for each reply
 */
public record SessionLimits(int messageBytes, int messageDepth, Duration patience) {}
