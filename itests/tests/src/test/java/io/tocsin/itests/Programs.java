package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Wait;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** Runs the programs of Debian's packages. */
final class Programs {
    private Programs() {}

    /** What the program printed. Fails unless it ends in time, and well. */
    static String succeed(ProcessBuilder command) throws IOException, InterruptedException {
        Path output = Files.createTempFile("tocsin-program", null);
        Process process = command.redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        try {
            boolean ended = process.waitFor(Wait.TIMEOUT.toSeconds(), TimeUnit.SECONDS);
            String printed = new String(Files.readAllBytes(output), StandardCharsets.UTF_8);
            assertThat(ended && process.exitValue() == 0)
                    .as("%s ends well, after: %s", command.command(), printed)
                    .isTrue();
            return printed;
        } finally {
            process.destroyForcibly();
            Files.delete(output);
        }
    }
}
