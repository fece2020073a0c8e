package io.tocsin.config;

import java.util.List;

/**
 * Puts the files of one kind into effect. {@link ConfigFiles} calls a handler from one thread at a time, so it needs no
 * lock for its own state, and a handler that blocks delays only its own kind.
 */
@FunctionalInterface
public interface ConfigHandler {
    /** Puts a new or changed file into effect. What it throws is listed until the file changes. */
    void apply(Settings settings) throws ConfigException;

    /** Undoes a file that is gone. It may be a file that was never applied, because it was wrong. */
    default void remove(ConfigFile file) {}

    /**
     * Deals with a file that is wrong or unreadable. By default it is removed, so that no outdated rule lives on. A
     * handler that keeps the last good settings overrides this to do nothing.
     */
    default void reject(ConfigDefinition definition, ConfigException problem) {
        remove(definition.file());
    }

    /**
     * Returns the {@linkplain ConfigFile#hint hints} that are true now. It is called after each change and about once
     * a second, so it must be cheap.
     */
    default List<ConfigException> hints() {
        return List.of();
    }
}
