package io.tocsin.itests;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.BuildOutputs;
import io.tocsin.harness.Ports;
import io.tocsin.harness.Wait;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code ./run}, in a checkout of its own that has been built already. */
class RunScriptIT {
    private final List<Process> started = new ArrayList<>();

    @TempDir
    Path temporary;

    private Path checkout;
    private Path archive;

    @BeforeEach
    void checkOut() throws IOException {
        checkout = temporary.resolve("my checkout");
        Path target = Files.createDirectories(checkout.resolve("features/distribution/target"));
        Files.createDirectories(checkout.resolve("bundles"));
        Files.createFile(checkout.resolve("pom.xml"));
        Files.copy(BuildOutputs.root().resolve("run"), checkout.resolve("run"), COPY_ATTRIBUTES);
        archive = Files.copy(
                BuildOutputs.distribution(),
                target.resolve(BuildOutputs.distribution().getFileName()));
        Path etc = Files.createDirectories(checkout.resolve(".run/etc"));
        Files.writeString(etc.resolve("io.tocsin.server.cfg"), "port = " + Ports.free());
        Files.writeString(etc.resolve("io.tocsin.http.cfg"), "port = " + Ports.free());
    }

    @AfterEach
    void stop() {
        started.forEach(Process::destroyForcibly);
    }

    @Test
    void showsTheDemoAndKeepsEventsPasswordAndSettingsAcrossARebuild() throws Exception {
        Run first = new Run();
        first.awaitAnswer("tocsin:replay --since 1m --format json device/demo-core", "urn:tocsin:simulator");
        assertThat(first.output()).contains("Try:", "tocsin:tail", ".run/password");
        first.awaitAnswer("tail --last 1 --limit 1 --format csv", "eventTime,source,type");
        first.awaitAnswer("status", "Subscriptions");
        Run second = new Run();
        assertThat(second.exitCode()).isEqualTo(1);
        assertThat(second.output()).contains("running already");
        first.quit();
        Path passwordFile = checkout.resolve(".run/password");
        String password = Files.readString(passwordFile);
        Path rule = Files.writeString(checkout.resolve(".run/etc/io.tocsin.access-viewer.cfg"), "sources = demo-*");
        // Trailing zeros change the archive's checksum, and not its content.
        Files.write(archive, new byte[512], StandardOpenOption.APPEND);

        Run next = new Run("--no-demo");

        next.awaitAnswer("tocsin:replay --since 10m --format json", "urn:tocsin:simulator");
        next.awaitAnswer(
                "tocsin:devices --format json | grep -c demo- | grep 0 && echo no (echo devices)", "no devices");
        next.quit();
        assertThat(rule).hasContent("sources = demo-*");
        assertThat(passwordFile).hasContent(password);
        assertThat(password).matches("[0-9a-f]{24}");
        assertThat(Files.getPosixFilePermissions(passwordFile)).isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(checkout.resolve(".run/etc/users.properties")).content().containsOnlyOnce("admin = " + password);
    }

    @ParameterizedTest
    @CsvSource({
        "--demo, unknown option '--demo'",
        "--kafka, --kafka needs HOST:PORT",
        "--kafka localhost, not 'localhost'",
        "--kafka=localhost:70000, not 'localhost:70000'"
    })
    void namesAWrongOption(String arguments, String message) throws Exception {
        Run run = new Run(arguments.split(" "));

        assertThat(run.exitCode()).isEqualTo(2);
        assertThat(run.output()).contains(message);
    }

    /** The console ends with its input, so it cannot outlive the tests. */
    private final class Run {
        private final Path output = Files.createTempFile(temporary, "run", null);
        private final Process process;
        private final PrintStream keyboard;

        Run(String... arguments) throws IOException {
            ProcessBuilder builder = new ProcessBuilder(checkout.resolve("run").toString())
                    .redirectErrorStream(true)
                    .redirectOutput(output.toFile());
            builder.command().addAll(List.of(arguments));
            builder.environment()
                    .putAll(Map.of(
                            "KARAF_EXEC", "exec",
                            "JAVA_HOME", System.getProperty("java.home"),
                            "EXTRA_JAVA_OPTS", System.getProperty("tocsin.karaf.options") + " -Duser.home=" + temporary,
                            "ORG_APACHE_KARAF_SHELL_SSHPORT", Integer.toString(Ports.free()),
                            "ORG_APACHE_KARAF_MANAGEMENT_RMIREGISTRYPORT", Integer.toString(Ports.free()),
                            "ORG_APACHE_KARAF_MANAGEMENT_RMISERVERPORT", Integer.toString(Ports.free())));
            process = builder.start();
            started.add(process);
            keyboard = new PrintStream(process.getOutputStream(), true, StandardCharsets.UTF_8);
        }

        void awaitAnswer(String command, String answer) {
            Wait.that("the console opens")
                    .untilAsserted(() -> assertThat(output()).contains("()>"));
            Wait.that(command + " prints " + answer).untilAsserted(() -> {
                keyboard.println(command);
                assertThat(output()).contains(answer);
            });
        }

        void quit() throws InterruptedException {
            keyboard.close();
            assertThat(exitCode()).isZero();
        }

        int exitCode() throws InterruptedException {
            assertThat(process.waitFor(Wait.TIMEOUT.toSeconds(), SECONDS)).isTrue();
            return process.exitValue();
        }

        String output() throws IOException {
            return new String(Files.readAllBytes(output), StandardCharsets.UTF_8);
        }
    }
}
