package io.tocsin.harness;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.management.remote.JMXConnector;
import javax.management.remote.JMXConnectorFactory;
import javax.management.remote.JMXServiceURL;
import org.jspecify.annotations.Nullable;

/**
 * A Karaf in a temporary folder, on free loopback ports and cut off from every Maven repository.
 *
 * <pre>{@code
 * try (Karaf karaf = Karaf.unpack().start()) {
 *     karaf.addDevice("edge-1", device.configuration());
 *     List<JsonNode> events = karaf.records("tocsin:replay device/edge-1");
 * }
 * }</pre>
 *
 * <p>Its users are {@code admin}, {@code reader} (roles viewer and ssh), {@code tenant} (edge and ssh) and {@code
 * nobody} (ssh). Closing it deletes the folder, and keeps the log in {@code itests/target/karaf-logs}.
 */
public final class Karaf implements AutoCloseable {
    public static final String HOST = "127.0.0.1";
    public static final String ADMIN = "admin";
    /** The password of every user. */
    public static final String PASSWORD = "only-for-tests";

    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Set<Karaf> OPEN_INSTANCES = ConcurrentHashMap.newKeySet();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> OPEN_INSTANCES.forEach(Karaf::close)));
    }

    private final KarafHome home;
    private final boolean bootsTocsin;
    private final int shellPort = Ports.free();
    private final int jmxPort = Ports.free();
    private final int netconfPort = Ports.free();
    private final List<String> jvmOptions = new ArrayList<>(List.of(System.getProperty("tocsin.karaf.options", "")));
    private volatile @Nullable Jvm jvm;

    private Karaf(Path archive, boolean bootsTocsin) {
        this.bootsTocsin = bootsTocsin;
        home = KarafHome.unpack(archive);
        OPEN_INSTANCES.add(this);
        addUser(ADMIN, "admin,manager,viewer,systembundles,ssh");
        addUser("reader", "viewer,ssh");
        addUser("tenant", "edge,ssh");
        addUser("nobody", "ssh");
        configure("org.apache.karaf.shell", Map.of("sshPort", shellPort));
        configure("org.apache.karaf.management", Map.of("rmiRegistryPort", jmxPort, "rmiServerPort", Ports.free()));
        configure("io.tocsin.server", Map.of("port", netconfPort));
        configure(
                "org.ops4j.pax.url.mvn",
                Map.of(
                        "org.ops4j.pax.url.mvn.repositories",
                        home().resolve("remote").toUri() + "@id=remote",
                        "org.ops4j.pax.url.mvn.localRepository",
                        home().resolve("local")));
    }

    /** Unpacks Tocsin's distribution, without starting it. */
    public static Karaf unpack() {
        return new Karaf(BuildOutputs.distribution(), true);
    }

    /**
     * Unpacks a Karaf that has no Tocsin, without starting it. Its only Maven repository is the folder {@code remote}
     * in its home.
     */
    public static Karaf stock(Path archive) {
        return new Karaf(archive, false).configure("org.apache.karaf.shell", Map.of("sshHost", HOST));
    }

    public Karaf addUser(String name, String roles) {
        return set("users.properties", Map.of(name, PASSWORD + "," + roles));
    }

    /** Sets keys in {@code etc/PID.cfg} and keeps the others. A running Karaf notices within a few seconds. */
    public Karaf configure(String pid, Map<String, ?> settings) {
        return set(pid + ".cfg", settings);
    }

    /** Works like {@link #configure}, for any file in {@code etc/}. */
    public Karaf set(String file, Map<String, ?> settings) {
        home.set(file, settings);
        return this;
    }

    public void unconfigure(String pid) {
        home.delete("etc/" + pid + ".cfg");
    }

    /** Drops a bundle or a KAR into {@code deploy/}. */
    public Karaf deploy(Path file) {
        home.put("deploy/" + file.getFileName(), Io.get("could not read " + file, () -> Files.readAllBytes(file)));
        return this;
    }

    public void undeploy(Path file) {
        home.delete("deploy/" + file.getFileName());
    }

    /** Adds options for the next start. */
    public Karaf jvmOptions(String... options) {
        jvmOptions.addAll(List.of(options));
        return this;
    }

    /** Starts the process, and waits until Tocsin lists its streams or, in a stock Karaf, the shell answers. */
    public Karaf start() {
        launch();
        return bootsTocsin ? awaitTocsin() : awaitOutput("feature:list -i", "Started");
    }

    /** Starts the process without waiting, so that several can start at once. */
    public Karaf launch() {
        if (isRunning()) {
            throw new IllegalStateException("Karaf is running already");
        }
        jvm = Io.get("could not start Karaf", () -> new Jvm(home(), jvmOptions));
        return this;
    }

    public Karaf awaitTocsin() {
        return awaitOutput("tocsin:streams", "NETCONF");
    }

    /** Repeats a command until it prints the text. */
    public Karaf awaitOutput(String command, String text) {
        Wait.that(command + " prints " + text + " (see the log of " + home().getFileName() + ")")
                .failFast("Karaf ended", () -> !isRunning())
                .ignoreExceptionsInstanceOf(IllegalStateException.class)
                .untilAsserted(() -> {
                    String output = shell(command);
                    if (!output.contains(text)) {
                        throw new AssertionError("it prints " + output);
                    }
                });
        return this;
    }

    /** Shuts Karaf down cleanly, and waits until it has exited. */
    public void stop() {
        running().stop();
    }

    /** Ends the process as {@code kill -9} does. */
    public void kill() {
        running().kill();
    }

    /** Suspends the process as {@code kill -STOP} does, until {@link #thaw} is called. */
    public void freeze() {
        running().signal("STOP");
    }

    public void thaw() {
        running().signal("CONT");
    }

    public boolean isRunning() {
        Jvm current = jvm;
        return current != null && current.isAlive();
    }

    /** Runs a command as {@code admin}, and returns what it prints, including errors. */
    public String shell(String command) {
        return shell(ADMIN, command);
    }

    public String shell(String user, String command) {
        return Io.get("could not run " + command, () -> Ssh.execute(shellPort, user, command));
    }

    /** Runs a command with {@code --format json}, and returns the records that it prints. */
    public List<JsonNode> records(String command) {
        return records(ADMIN, command);
    }

    public List<JsonNode> records(String user, String command) {
        return shell(user, command.replaceFirst("^\\S+", "$0 --format json"))
                .lines()
                .filter(line -> line.startsWith("{"))
                .map(line -> Io.get("not JSON: " + line, () -> JSON.readTree(line)))
                .toList();
    }

    /** Configures a device, and waits until Tocsin has subscribed to it. */
    public void addDevice(String name, Map<String, ?> settings) {
        configure("io.tocsin.device-" + name, settings);
        awaitDevice(name, "subscribed");
    }

    /** Waits until {@code tocsin:devices} shows the device in this state, and gives its record. */
    public JsonNode awaitDevice(String name, String state) {
        return Wait.that(name + " is " + state)
                .until(
                        () -> device(name),
                        device -> device.path("state").asText().equals(state));
    }

    /** Returns the device's record from {@code tocsin:devices}, or a missing node if it is not listed. */
    public JsonNode device(String name) {
        return records("tocsin:devices").stream()
                .filter(device -> device.path("name").asText().equals(name))
                .findFirst()
                .orElseGet(JSON::missingNode);
    }

    public Console console(String user) {
        return Io.get("no console for " + user, () -> new Console(Ssh.login(shellPort, user)));
    }

    public NetconfClient netconf(String user) {
        Wait.that("the NETCONF server listens").until(() -> Ports.listening(netconfPort));
        return Io.get("no NETCONF session for " + user, () -> new NetconfClient(Ssh.login(netconfPort, user)));
    }

    /** Opens a JMX connection as {@code admin}, which the caller must close. */
    @SuppressWarnings("BanJNDI") // The address is that of a process which this class started.
    public JMXConnector jmx() {
        String url = "service:jmx:rmi:///jndi/rmi://" + HOST + ":" + jmxPort + "/karaf-root";
        Map<String, ?> login = Map.of(JMXConnector.CREDENTIALS, new String[] {ADMIN, PASSWORD});
        return Wait.that("JMX answers")
                .ignoreExceptions()
                .until(() -> JMXConnectorFactory.connect(new JMXServiceURL(url), login), connected -> true);
    }

    /** Returns the names of Karaf's live threads. */
    public List<String> threads() {
        return Io.get("could not list threads", () -> {
            try (JMXConnector jmx = jmx()) {
                ThreadMXBean threads =
                        ManagementFactory.getPlatformMXBean(jmx.getMBeanServerConnection(), ThreadMXBean.class);
                return Arrays.stream(threads.dumpAllThreads(false, false, 0))
                        .map(ThreadInfo::getThreadName)
                        .toList();
            }
        });
    }

    /** Returns what the process has printed, followed by the content of {@code karaf.log}. */
    public String log() {
        return home.read("console.out") + home.read("data/log/karaf.log");
    }

    public Path home() {
        return home.path();
    }

    public long pid() {
        return running().pid();
    }

    public int netconfPort() {
        return netconfPort;
    }

    public int shellPort() {
        return shellPort;
    }

    @Override
    public void close() {
        if (OPEN_INSTANCES.remove(this)) {
            if (isRunning()) {
                kill();
            }
            home.discard(log());
        }
    }

    private Jvm running() {
        Jvm current = jvm;
        if (current == null) {
            throw new IllegalStateException("Karaf was never started");
        }
        return current;
    }
}
