package io.tocsin.senders;

import java.io.IOException;
import java.nio.file.Path;

/** A server from a Debian package, which a test runs on loopback. Closing kills it. */
public final class PeerProcess implements AutoCloseable {
    private final Process process;

    public PeerProcess(Path output, String... command) throws IOException {
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
    }

    /** Asks the server to end in good order. */
    public void stop() {
        process.destroy();
        process.onExit().join();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
