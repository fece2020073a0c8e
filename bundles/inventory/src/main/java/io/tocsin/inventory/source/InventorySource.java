package io.tocsin.inventory.source;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;

/**
 * Where an inventory gets its rows. Defaults, limits and keeping the last good rows are the inventory's job. One thread
 * of the inventory's own does all the reading, and it is interrupted when the inventory stops.
 */
public interface InventorySource extends AutoCloseable {
    /** An inventory with more rows than this is refused as a whole. */
    int MAX_ROWS = 50_000;

    /**
     * Reads the whole list, and may block for a bounded time. The first call must return it or throw. Later calls
     * may return nothing, which means that the last outcome still holds. A list without rows removes every device.
     *
     * @throws IOException with a message for the operator that names the place and the cause, and no secret
     */
    Optional<InventoryContents> read() throws IOException;

    /** Returns how long to wait before the next read. */
    Duration interval();

    /** Returns a short name for messages, such as that of the file. */
    String location();

    @Override
    default void close() {}
}
