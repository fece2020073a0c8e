package io.tocsin.filter;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.filter.tree.WorkBudget;
import java.util.Map;

/** The checked values of the keys in {@link FilteringConfig}. */
record FilterLimits(long size, int depth, int work, int nodes) {
    static final ConfigKind KIND = ConfigKind.single(FilteringConfig.PID, FilteringConfig.class);
    static final FilterLimits DEFAULT = defaults();

    private static final int BYTES_PER_BUDGET = 64 * 1024;

    static FilterLimits of(Settings settings) throws ConfigException {
        return new FilterLimits(
                settings.size("max.size", 1, 16 << 20),
                settings.integer("max.depth", 1, 512),
                settings.integer("max.work", 1, Integer.MAX_VALUE),
                settings.integer("max.nodes", 1, Integer.MAX_VALUE));
    }

    private static FilterLimits defaults() {
        try {
            return of(KIND.read("", Map.of()));
        } catch (ConfigException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Returns a new budget. It grows with the document, so that a cheap filter can read a large event to its end. */
    WorkBudget budgetFor(long bytes) {
        return new WorkBudget(work * (1 + bytes / BYTES_PER_BUDGET));
    }
}
