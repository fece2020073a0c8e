package io.tocsin.internal.status;

/**
 * One thing that is measured.
 *
 * @param name in snake case, ending in its unit if it has one
 */
public record MetricDefinition(String name, Type type, String help) {
    /** How a value behaves. */
    public enum Type {
        /** A long that only grows, until what it belongs to starts again. */
        COUNTER,
        /** A number that goes up and down. */
        GAUGE,
        /** Words, which can be about anything and so make no label. */
        TEXT
    }
}
