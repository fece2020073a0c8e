package io.tocsin.runtime;

/** Finds what an operator needs to know in a chain of exceptions. */
public final class Failures {
    /** A chain of causes can be a cycle. */
    private static final int MAX_DEPTH = 32;

    private Failures() {}

    public static Throwable rootCause(Throwable failure) {
        Throwable root = failure;
        for (int depth = 0; depth < MAX_DEPTH; depth++) {
            Throwable cause = root.getCause();
            if (cause == null) {
                break;
            }
            root = cause;
        }
        return root;
    }
}
