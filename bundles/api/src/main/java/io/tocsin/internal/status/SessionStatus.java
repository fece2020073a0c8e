package io.tocsin.internal.status;

import java.time.Instant;
import java.util.List;

/**
 * Describes one NETCONF client's session, for listings.
 *
 * @param address the client's {@code host:port}
 * @param subscriptions the ids of its subscriptions
 */
public record SessionStatus(
        long id, String user, String address, Instant since, long rpcs, long notifications, List<Long> subscriptions) {}
