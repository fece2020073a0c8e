package io.tocsin.internal.log;

import java.io.IOException;
import java.util.Map;
import java.util.Optional;

/**
 * Stores small texts by table and key, so that they survive a restart. A key may be any text. A write is atomic, and is
 * durable when it returns. Every method may block on I/O.
 *
 * <p>The one registered as a service is private to this node and readable only by its user, so it may hold secrets.
 * {@link EventLog#state} is the one that a cluster shares.
 */
public interface StateStore {
    /** The table of durable consumers, whose values are positions of the log that the state belongs to. */
    String POSITIONS = "consumers";

    Optional<String> get(String table, String key) throws IOException;

    Map<String, String> all(String table) throws IOException;

    void put(String table, String key, String value) throws IOException;

    void remove(String table, String key) throws IOException;
}
