package io.tocsin.internal.log;

import io.tocsin.api.Position;
import java.io.IOException;

/** A cursor, for one thread at a time. Between calls it holds no file, buffer or connection, so it needs no closing. */
public interface LogReader {
    /**
     * Reads on, doing a bounded amount of work: about 256 KiB of events, or one larger event. It may block on I/O.
     * Reading what was just appended is served from memory.
     *
     * @param until where to stop: something that {@link EventLog#head} or any reader's {@link LogPage#end} gave. If the
     *     reader is there or past it already, the page is empty and done
     */
    LogPage next(Position until) throws IOException;
}
