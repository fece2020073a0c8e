package io.tocsin.benchmarks.probe;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Map;

/** How a measured process takes orders: it calls the benchmark on loopback, and answers each line with one line. */
public final class ControlChannel {
    /** The system property with the port to call. */
    public static final String PORT = "tocsin.benchmarks.port";

    /** Starts the answer to an order that went wrong. */
    public static final String FAILED = "failed: ";

    /** Carries out one kind of order, given what follows its first word. */
    public interface Handler {
        Object handle(String argument) throws Exception;
    }

    private ControlChannel() {}

    /** Returns when the benchmark hangs up. */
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

    private static Object answer(Map<String, Handler> handlers, String[] order) {
        Handler handler = handlers.get(order[0]);
        try {
            return handler == null ? FAILED + "unknown order" : handler.handle(order.length > 1 ? order[1] : "");
        } catch (Exception e) {
            return FAILED + e.toString().replace('\n', ' ');
        }
    }
}
