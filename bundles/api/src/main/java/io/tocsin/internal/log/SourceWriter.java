package io.tocsin.internal.log;

import io.tocsin.api.Position;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The right to append one device's events, from {@link EventLog#claim}. */
public interface SourceWriter {
    /**
     * Appends entries, in the order of the calls. The caller bounds what is outstanding. While the disk is full or the
     * broker is down the result stays pending. If it fails, so does every later append of this writer, and the claim
     * is denied or closed: the log never has a hole.
     *
     * @param entries may be empty, to store checkpoints alone
     * @param checkpoints a few hundred characters at most for each feed, stored atomically with the entries
     * @return the place after the last entry, once they can be read
     */
    CompletableFuture<Position> append(List<LogEntry> entries, Map<String, String> checkpoints);

    /** The checkpoint last stored for a feed of this source, by any writer. It outlives retention. Never blocks. */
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

    /** This node's name in a cluster; otherwise empty. */
    String owner();
}
