package io.tocsin.internal.log;

import io.tocsin.api.Position;
import java.io.IOException;

/**
 * Reads the log page by page. Only one thread may use it at a time. Between calls it holds no file, buffer or
 * connection, so it needs no closing.
 */
public interface LogReader {
    /**
     * Reads the next page, which holds about 256 KiB of events or one larger event. The work per call is bounded, but
     * it may block on I/O. Events that were just appended usually come from memory.
     *
     * @param until where to stop: a position that the log gave, or any reader's {@link LogPage#end}. If the reader is there or past it already, the page is empty and done
     */
    LogPage next(Position until) throws IOException;
}
