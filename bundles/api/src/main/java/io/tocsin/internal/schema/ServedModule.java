package io.tocsin.internal.schema;

import java.util.List;
import java.util.function.Supplier;

/**
 * A YANG module or submodule that is offered to clients.
 *
 * @param revision is empty if it has none
 * @param implemented is false if it is only there for others to import
 * @param text reads the module's text, which may block and may throw {@link java.io.UncheckedIOException}
 */
public record ServedModule(
        String name,
        String revision,
        String namespace,
        List<String> features,
        boolean implemented,
        List<ServedModule> submodules,
        Supplier<String> text) {}
