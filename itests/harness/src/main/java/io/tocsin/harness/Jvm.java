package io.tocsin.harness;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** One run of {@code bin/karaf server}, which cannot outlive this process. */
final class Jvm {
    private final Process karaf;
    private final CompletableFuture<Void> ended;

    Jvm(Path home, List<String> options) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(home.resolve("bin/karaf").toString(), "server")
                .redirectErrorStream(true)
                .redirectOutput(Redirect.appendTo(home.resolve("console.out").toFile()));
        builder.environment().keySet().removeIf(name -> name.startsWith("KARAF_"));
        // The script becomes the JVM, so signals reach it.
        builder.environment().put("KARAF_EXEC", "exec");
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().put("EXTRA_JAVA_OPTS", String.join(" ", options));
        karaf = builder.start();
        // Its input ends when this process does, even by kill -9, which no shutdown hook survives.
        Process watchdog = new ProcessBuilder("sh", "-c", "trap '' INT HUP; read line; kill -9 " + karaf.pid()).start();
        // Once Karaf has ended, its process id may become a stranger's.
        ended = karaf.onExit().thenRun(watchdog.toHandle()::destroyForcibly);
    }

    long pid() {
        return karaf.pid();
    }

    boolean isAlive() {
        return !ended.isDone() && karaf.isAlive();
    }

    /** SIGTERM; fails if that is not enough. */
    void stop() {
        karaf.destroy();
        if (!ends()) {
            kill();
            throw new IllegalStateException("Karaf did not stop within " + Wait.PATIENCE.toSeconds() + " s");
        }
    }

    void kill() {
        karaf.destroyForcibly();
        if (!ends()) {
            throw new IllegalStateException("Karaf survived kill -9");
        }
    }

    void signal(String name) {
        Io.execute("sh", "-c", "kill -s " + name + " " + pid());
    }

    private boolean ends() {
        return Io.get("waiting for Karaf to end", () -> karaf.waitFor(Wait.PATIENCE.toSeconds(), SECONDS));
    }
}
