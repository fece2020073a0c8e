package io.tocsin.harness;

import java.util.concurrent.Callable;

/** Turns checked exceptions into unchecked ones, so that the harness can be used in conditions and streams. */
final class Io {
    interface Action {
        void run() throws Exception;
    }

    private Io() {}

    static <T> T get(String failureMessage, Callable<T> work) {
        try {
            return work.call();
        } catch (RuntimeException e) {
            throw e;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(failureMessage + ": interrupted", e);
        } catch (Exception e) {
            throw new IllegalStateException(failureMessage + ": " + e, e);
        }
    }

    static void run(String failureMessage, Action work) {
        get(failureMessage, () -> {
            work.run();
            return true;
        });
    }

    /** Runs a program until it exits, and fails if its exit status is not 0. */
    static void execute(String... command) {
        String failureMessage = "could not run " + String.join(" ", command);
        run(failureMessage, () -> {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            String output = String.join("\n", process.inputReader().lines().toList());
            if (process.waitFor() != 0) {
                throw new IllegalStateException(failureMessage + ": " + output);
            }
        });
    }
}
