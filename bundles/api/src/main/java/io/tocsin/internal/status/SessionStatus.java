package io.tocsin.internal.status;

import java.time.Instant;
import java.util.List;

/**
 * One NETCONF client's session.
 *
 * @param address the client's {@code host:port}
 * @param subscriptions the ids of its subscriptions
 */
public record SessionStatus(
        long id, String user, String address, Instant since, long rpcs, long notifications, List<Long> subscriptions) {}
