package io.tocsin.internal.log;

import io.tocsin.api.Position;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Appends one device's events. It is obtained through {@link EventLog#claim}. */
public interface SourceWriter {
    /**
     * Appends entries in the order of the calls. The caller must limit how much is outstanding. While the disk is full
     * or the broker is down, the result stays pending. If it fails, every later append of this writer fails too and the
     * claim is denied or closed, so the log never skips an append.
     *
     * @param entries may be empty, to store checkpoints alone
     * @param checkpoints a few hundred characters at most for each feed, stored atomically with the entries
     * @return the position after the last entry, once they can be read
     */
    CompletableFuture<Position> append(List<LogEntry> entries, Map<String, String> checkpoints);

    /**
     * Returns the checkpoint that any writer last stored for a feed of this source. Retention does not remove it. This
     * method never blocks.
     */
    Optional<String> checkpoint(String feed);

    /**
     * A position after which the log holds no entry that was appended together with a checkpoint of this feed. It
     * covers every append whose result has completed, by any writer, and is never after {@link EventLog#head}. An append
     * without entries does not move it. Never blocks.
     *
     * @return empty if the log does not know such a position cheaply; the caller then reads up to the head
     */
    default Optional<Position> end(String feed) {
        return Optional.empty();
    }

    /** Returns this node's name in a cluster, and otherwise the empty string. */
    String owner();
}
