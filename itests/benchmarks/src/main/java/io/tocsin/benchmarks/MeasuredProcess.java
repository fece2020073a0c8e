package io.tocsin.benchmarks;

import io.tocsin.benchmarks.probe.ControlChannel;
import io.tocsin.harness.BuildOutputs;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;

/** A process under measurement, with the connection over which its {@link ControlChannel} takes commands. */
final class MeasuredProcess implements Closeable {
    private final ProcessHandle process;
    private final Socket socket;
    private final BufferedReader answers;

    private MeasuredProcess(ServerSocket listener, Callable<Long> launch) throws Exception {
        listener.setSoTimeout((int) Wait.TIMEOUT.toMillis());
        process = ProcessHandle.of(launch.call()).orElseThrow();
        socket = listener.accept();
        socket.setTcpNoDelay(true);
        answers = new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.UTF_8));
    }

    /**
     * Unpacks Tocsin's distribution and deploys the probe into it, without starting it. The simulator's events stand for any
     * events here, so they make no alarms.
     */
    static Karaf distribution() {
        return Karaf.unpack()
                .deploy(BuildOutputs.jar("itests/benchmarks"))
                .configure("io.tocsin.alarms", Map.of("builtin.off", "simulator"));
    }

    /** Starts Karaf, and returns when the probe inside it has connected. */
    static MeasuredProcess launch(Karaf karaf) throws Exception {
        try (ServerSocket listener = listen()) {
            return new MeasuredProcess(
                    listener,
                    () -> karaf.jvmOptions(portOption(listener)).launch().pid());
        }
    }

    /** Starts a peer with the JVM's default settings, as Karaf has. It ends when this is closed. */
    static MeasuredProcess launch(Class<?> peer) throws Exception {
        try (ServerSocket listener = listen()) {
            ProcessBuilder builder = new ProcessBuilder(
                    tool("java"),
                    portOption(listener),
                    "-Dorg.slf4j.simpleLogger.defaultLogLevel=error",
                    "-cp",
                    System.getProperty("java.class.path"),
                    peer.getName());
            return new MeasuredProcess(
                    listener, () -> builder.inheritIO().start().pid());
        }
    }

    /** Starts Karaf with one device, and returns when Tocsin has subscribed to it. */
    static MeasuredProcess collecting(Karaf karaf, SimulatedDevice device) throws Exception {
        MeasuredProcess tocsin = launch(karaf.configure("io.tocsin.device-busy", device.configuration()));
        Wait.that("Tocsin subscribes to the device").until(() -> device.subscriptions() == 1);
        return tocsin;
    }

    private static ServerSocket listen() throws IOException {
        return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    }

    private static String portOption(ServerSocket listener) {
        return "-D" + ControlChannel.PORT + "=" + listener.getLocalPort();
    }

    private static String tool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    String command(String line) throws IOException {
        socket.getOutputStream().write((line + "\n").getBytes(StandardCharsets.UTF_8));
        String answer = answers.readLine();
        if (answer == null || answer.startsWith(ControlChannel.FAILED)) {
            throw new IOException("\"" + line + "\" " + (answer == null ? "got no answer" : answer));
        }
        return answer;
    }

    long queryLong(String command) throws IOException {
        return Long.parseLong(command(command));
    }

    /** Returns the CPU time of the whole process, in user and kernel mode, including garbage collector and compiler. */
    Duration cpu() {
        return process.info().totalCpuDuration().orElseThrow();
    }

    /** Runs a diagnostic command in the process. */
    void jcmd(String command) throws IOException, InterruptedException {
        Process jcmd = new ProcessBuilder(tool("jcmd"), String.valueOf(process.pid()), command)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        if (jcmd.waitFor() != 0) {
            throw new IOException("jcmd " + command + " failed");
        }
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
