package io.tocsin.internal.log;

import java.io.IOException;
import java.util.Map;
import java.util.Optional;

/**
 * Gives access to the events that this node stored before it joined a cluster. It is registered as a service only while
 * the embedded log is not, so the cluster's log waits for it before starting.
 */
public interface LocalHistory {
    /** Opens the embedded log with retention off. Returns empty if this node never had one. */
    Optional<Archive> open() throws IOException;

    /** The embedded log, opened so that it can be copied. */
    interface Archive extends AutoCloseable {
        EventLog log();

        /** Returns every checkpoint, by source and feed. */
        Map<String, Map<String, String>> checkpoints();

        /** Returns all values of {@link EventLog#state}, by table and key. */
        Map<String, Map<String, String>> tables() throws IOException;

        @Override
        void close();
    }
}
