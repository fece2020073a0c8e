package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Ports;
import io.tocsin.harness.Wait;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** Debian's netconfd behind an sshd of its own on loopback, which lets the current user in with a new key. */
final class Netconfd implements AutoCloseable {
    private static final String PASSPHRASE = "only for tests";
    private static final String USER = System.getProperty("user.name");

    private final Path folder;
    private final Path socket;
    private final int port = Ports.free();
    private final List<Process> processes = new ArrayList<>();

    Netconfd(Path folder) throws IOException, InterruptedException {
        this.folder = folder;
        this.socket = folder.resolve("agent");
        keygen("-t", "ed25519", "-N", "", "-f", "host");
        keygen("-t", "ed25519", "-N", PASSPHRASE, "-f", "user");
        Files.writeString(folder.resolve("sshd.conf"), """
                ListenAddress %1$s:%2$d
                HostKey %3$s/host
                AuthorizedKeysFile %3$s/user.pub
                AuthenticationMethods publickey
                ForceCommand /usr/sbin/netconf-subsystem --ncxserver-sockname=%2$d@%4$s
                Subsystem netconf /bin/false
                ClientAliveInterval 1
                DisableForwarding yes
                PidFile none
                StrictModes no
                """.formatted(Karaf.HOST, port, folder, socket));
    }

    /** Each start has an empty replay log. */
    void start() throws IOException {
        Files.deleteIfExists(socket);
        if (USER.equals("root")) {
            // Where sshd confines its unprivileged half; the package leaves it to the service to make.
            Files.createDirectories(Path.of("/run/sshd"));
        }
        launch(
                () -> Files.exists(socket),
                "/usr/sbin/netconfd",
                "--no-startup",
                "--max-burst=0",
                "--superuser=" + USER,
                "--port=" + port,
                "--ncxserver-sockname=" + socket);
        launch(() -> Ports.listening(port), "/usr/sbin/sshd", "-D", "-e", "-f", folder + "/sshd.conf");
    }

    Map<String, Object> configuration() throws IOException, InterruptedException {
        return Map.of(
                "host",
                Karaf.HOST,
                "port",
                port,
                "username",
                USER,
                "key.file",
                folder.resolve("user"),
                "password",
                PASSPHRASE,
                "host.key",
                keygen("-l", "-f", "host.pub").split(" ")[1],
                "reconnect.max",
                "500ms");
    }

    @Override
    public void close() {
        for (Process process : processes) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly().onExit().join();
        }
        processes.clear();
    }

    private void launch(Callable<Boolean> ready, String... command) throws IOException {
        File output = folder.resolve("output").toFile();
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
        builder.environment().put("HOME", folder.toString());
        Process process =
                builder.redirectErrorStream(true).redirectOutput(output).start();
        processes.add(process);
        Wait.that(command[0] + " starts").until(() -> ready.call() || !process.isAlive());
        assertThat(process.isAlive()).as(Files.readString(output.toPath())).isTrue();
    }

    private String keygen(String... arguments) throws IOException, InterruptedException {
        ProcessBuilder command = new ProcessBuilder("ssh-keygen").directory(folder.toFile());
        command.command().addAll(List.of(arguments));
        return Programs.succeed(command);
    }
}
