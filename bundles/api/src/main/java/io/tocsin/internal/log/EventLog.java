package io.tocsin.internal.log;

import io.tocsin.api.Position;
import io.tocsin.api.Registration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * The one log of all events; exactly one is registered as a service at a time. It keeps the order of each source.
 * Nothing can be read before it is written. Any thread may call any method.
 */
public interface EventLog {
    /**
     * Appends for a source that nobody has to own. See {@link SourceWriter#append}; unlike there, the result fails at
     * once when too much is waiting already.
     */
    CompletableFuture<Position> append(String source, List<LogEntry> entries);

    /**
     * Asks to be the one writer of a device's events, in this process and across a cluster. It is granted only when
     * all that the previous writer appended is readable or has failed for good.
     */
    Registration claim(String source, ClaimListener claimant);

    /** The place after all that can be read now. Cheap, never blocks, and never moves back. */
    Position head();

    /** The place before the oldest event that is kept. */
    Position tail();

    /**
     * Starts reading after a position. It does no I/O. A position that retention has passed, or that lies in a tail
     * that a crash cut off, is accepted: the reader reports a {@link LogGap} and goes on from the next event there is.
     *
     * @throws io.tocsin.api.RefusedException if the text is not a position of this kind of log
     */
    LogReader read(Position after, LogSelection selection);

    /** Calls {@code listener}, which must not block, whenever {@link #head} has moved. */
    Registration onAppend(Runnable listener);

    /** State that belongs with this log and is shared by all its users: consumer positions, devices' host keys. */
    StateStore state();

    /** Cheap, and never blocks. */
    LogStatus status();
}
