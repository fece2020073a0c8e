package io.tocsin.harness;

import org.jspecify.annotations.Nullable;

/**
 * Keeps one running distribution for all the tests of a JVM, because starting one takes seconds. Each test must use
 * names of its own and remove what it configured. A test that stops bundles or counts everything needs its own Karaf,
 * from {@link Karaf#unpack}.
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
