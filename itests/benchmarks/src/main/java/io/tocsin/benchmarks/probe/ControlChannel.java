package io.tocsin.benchmarks.probe;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Map;

/**
 * Lets a measured process take commands. It connects to the benchmark on loopback, and answers each line with one line.
 */
public final class ControlChannel {
    /** The name of the system property that holds the port to connect to. */
    public static final String PORT = "tocsin.benchmarks.port";

    /** The prefix of the answer to a command that failed. */
    public static final String FAILED = "failed: ";

    /** Carries out one kind of command, given the text that follows its first word. */
    public interface Handler {
        Object handle(String argument) throws Exception;
    }

    private ControlChannel() {}

    /** Serves commands until the benchmark closes the connection. */
    public static void serve(Map<String, Handler> handlers) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), Integer.getInteger(PORT))) {
            socket.setTcpNoDelay(true);
            BufferedReader in =
                    new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.UTF_8));
            PrintStream out = new PrintStream(socket.getOutputStream(), true, StandardCharsets.UTF_8);
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                out.print(answer(handlers, line.split(" ", 2)) + "\n");
            }
        }
    }

    private static Object answer(Map<String, Handler> handlers, String[] command) {
        Handler handler = handlers.get(command[0]);
        try {
            return handler == null ? FAILED + "unknown command" : handler.handle(command.length > 1 ? command[1] : "");
        } catch (Exception e) {
            return FAILED + e.toString().replace('\n', ' ');
        }
    }
}
