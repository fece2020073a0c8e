package io.tocsin.simulator;

/** Changes what {@link SimulatedDevice#reboot} does. Without options, the log is lost and the clock is kept. */
public enum RebootOption {
    /** The replay log is on disk, and so survives. */
    KEEP_LOG,
    /** The clock has no battery, and so starts again at midnight UTC on 1 January 2000. */
    CLOCK_TO_YEAR_2000
}
