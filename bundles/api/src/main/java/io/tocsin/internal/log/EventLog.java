package io.tocsin.internal.log;

import io.tocsin.api.Position;
import io.tocsin.api.Registration;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * The log of all events. Exactly one is registered as a service at a time. It keeps the order of each source's events,
 * and no event can be read before it is written. Any thread may call any method.
 */
public interface EventLog {
    /**
     * Appends events of a source that needs no claim, such as a publisher. It works like {@link SourceWriter#append},
     * except that the result fails at once if too much is already waiting.
     */
    CompletableFuture<Position> append(String source, List<LogEntry> entries);

    /**
     * Asks to be the only writer of a device's events, in this process and across a cluster. The claim is granted only
     * when everything that the previous writer appended is readable or has failed for good.
     */
    Registration claim(String source, ClaimListener listener);

    /** Returns the position after the last readable event. It is cheap, never blocks, and never moves back. */
    Position head();

    /** Returns the position before the oldest event that retention has kept. */
    Position tail();

    /**
     * Creates a reader that starts after a position, without doing any I/O. If retention has passed the position or a
     * crash has cut it off, the reader reports a {@link LogGap} and continues with the next event there is.
     *
     * @throws io.tocsin.api.RefusedException if the text is not a position of this kind of log
     */
    LogReader read(Position after, LogSelection selection);

    /**
     * Returns a position about {@code events} events before {@code from}, at a cost that does not grow with the log. The
     * events between the two are the newest ones before {@code from}, so stepping back again and again cuts the log into
     * ranges that hold each event once. It may block on I/O.
     *
     * @param floor the position not to pass. It is returned itself once no more than that many events lie after it
     * @throws io.tocsin.api.RefusedException if a text is not a position of this kind of log
     */
    Position rewind(Position from, Position floor, int events) throws IOException;

    /**
     * Returns the position just before the event that has the given position. It may block on I/O.
     *
     * @throws io.tocsin.api.RefusedException if the text is not a position of this kind of log
     */
    Position beforeEvent(Position position) throws IOException;

    /** Calls {@code listener}, which must not block, whenever {@link #head} has moved. */
    Registration onAppend(Runnable listener);

    /**
     * Returns the state that belongs to this log and that all its users share, such as consumers' positions and
     * devices' host keys.
     */
    StateStore state();

    /** Returns the log's current status. It is cheap and never blocks. */
    LogStatus status();
}
