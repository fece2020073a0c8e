package io.tocsin.harness;

import org.jspecify.annotations.Nullable;

/**
 * One running distribution for all the tests of a JVM, as starting one takes seconds. A test uses names of its own
 * and removes what it configured. One that stops bundles, or counts everything, takes a {@link Karaf#unpack} instead.
 */
public final class SharedKaraf {
    private static @Nullable Karaf shared;

    private SharedKaraf() {}

    public static synchronized Karaf get() {
        if (shared == null) {
            shared = Karaf.unpack();
        }
        return shared.isRunning() ? shared : shared.start();
    }
}
