package io.tocsin.harness;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** One run of {@code bin/karaf server}. A watchdog makes sure that it never outlives the process that started it. */
final class Jvm {
    private final Process karaf;
    private final CompletableFuture<Void> ended;

    Jvm(Path home, List<String> options) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(home.resolve("bin/karaf").toString(), "server")
                .redirectErrorStream(true)
                .redirectOutput(Redirect.appendTo(home.resolve("console.out").toFile()));
        builder.environment().keySet().removeIf(name -> name.startsWith("KARAF_"));
        // With this the script replaces itself with the JVM, so that signals reach the JVM.
        builder.environment().put("KARAF_EXEC", "exec");
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().put("EXTRA_JAVA_OPTS", String.join(" ", options));
        karaf = builder.start();
        // The watchdog's input ends when this process does. That works even after kill -9, when no shutdown hook runs.
        Process watchdog = new ProcessBuilder("sh", "-c", "trap '' INT HUP; read line; kill -9 " + karaf.pid()).start();
        // The watchdog must end with Karaf, since the process id may then be given to an unrelated process.
        ended = karaf.onExit().thenRun(watchdog.toHandle()::destroyForcibly);
    }

    long pid() {
        return karaf.pid();
    }

    boolean isAlive() {
        return !ended.isDone() && karaf.isAlive();
    }

    /** Sends SIGTERM, and fails if Karaf does not exit in time. */
    void stop() {
        karaf.destroy();
        if (!awaitExit()) {
            kill();
            throw new IllegalStateException("Karaf did not stop within " + Wait.TIMEOUT.toSeconds() + " s");
        }
    }

    void kill() {
        karaf.destroyForcibly();
        if (!awaitExit()) {
            throw new IllegalStateException("Karaf survived kill -9");
        }
    }

    void signal(String name) {
        Io.execute("sh", "-c", "kill -s " + name + " " + pid());
    }

    private boolean awaitExit() {
        return Io.get("waiting for Karaf to end", () -> karaf.waitFor(Wait.TIMEOUT.toSeconds(), SECONDS));
    }
}
