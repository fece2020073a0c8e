package io.tocsin.harness;

import java.util.concurrent.Callable;

/** Spares callers checked exceptions, so that the harness can be used in conditions and streams. */
final class Io {
    interface Action {
        void run() throws Exception;
    }

    private Io() {}

    static <T> T get(String failure, Callable<T> work) {
        try {
            return work.call();
        } catch (RuntimeException e) {
            throw e;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(failure + ": interrupted", e);
        } catch (Exception e) {
            throw new IllegalStateException(failure + ": " + e, e);
        }
    }

    static void run(String failure, Action work) {
        get(failure, () -> {
            work.run();
            return true;
        });
    }

    /** Runs a program to its end. */
    static void execute(String... command) {
        String failure = "could not run " + String.join(" ", command);
        run(failure, () -> {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            String output = String.join("\n", process.inputReader().lines().toList());
            if (process.waitFor() != 0) {
                throw new IllegalStateException(failure + ": " + output);
            }
        });
    }
}
