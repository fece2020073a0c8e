package io.tocsin.alarms.table;

/**
 * The bounds of the table.
 *
 * @param perSource how many alarms of one source may be active
 * @param memory the heap in bytes for all alarms, of which one source may take an eighth
 * @param changesPerMinute how many changes of one alarm are announced within a minute of the clock
 */
public record AlarmLimits(int perSource, long memory, int changesPerMinute) {
    /** How many cleared alarms the table keeps of one source. */
    static final int MAX_CLEARED_PER_SOURCE = 1_000;

    private static final int SOURCES_TO_FILL_MEMORY = 8;

    long memoryPerSource() {
        return memory / SOURCES_TO_FILL_MEMORY;
    }
}
