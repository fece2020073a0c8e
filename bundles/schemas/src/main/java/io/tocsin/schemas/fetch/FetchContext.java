package io.tocsin.schemas.fetch;

import io.tocsin.runtime.SerialExecutor;
import io.tocsin.schemas.compile.ParsedTexts;
import io.tocsin.schemas.compile.SchemaLibrary;
import io.tocsin.schemas.store.SchemaCatalog;
import io.tocsin.schemas.store.SchemaLimits;
import java.time.Clock;
import java.util.function.Supplier;

/**
 * What the fetching for all devices shares.
 *
 * @param executor runs all of it, and may block on the store
 * @param limits gives those that are configured now
 * @param onChange is run after the catalog has changed
 */
public record FetchContext(
        SchemaCatalog catalog,
        ParsedTexts texts,
        SchemaLibrary library,
        SerialExecutor executor,
        Clock clock,
        Supplier<SchemaLimits> limits,
        Supplier<FetchPace> pace,
        Runnable onChange) {}
