package io.tocsin.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Ports;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;

/**
 * A real Kafka broker on loopback. Most tests share one that runs in this process, and each uses topics of its own. A
 * test of replication makes a Kafka cluster of three.
 */
final class Broker {
    static final String USER = "collector";
    static final String PASSWORD = "only-for-kafka-tests";

    private static final AtomicInteger TOPICS = new AtomicInteger();
    private static Broker shared;

    private final int port = Ports.free();
    private final int securePort = Ports.free();
    private final Path directory = Files.createTempDirectory("tocsin-broker");
    private final Path settingsFile = directory.resolve("server.properties");
    private final int id;
    private Admin admin;
    private KafkaRaftServer server;
    private Process process;

    /** Prepares the files of one of {@code count} brokers. Broker 1 is also the controller. */
    private Broker(Uuid clusterId, int id, int count, int controllerPort) throws IOException {
        this.id = id;
        Runtime.getRuntime().addShutdownHook(new Thread(this::discard));
        String listeners =
                (id == 1 ? "CONTROLLER://127.0.0.1:" + controllerPort + "," : "") + "PLAINTEXT://" + address();
        Files.writeString(
                settingsFile,
                settings(count, controllerPort) + "listeners = " + listeners + (count == 1 ? secureListener() : "\n"));
        String[] format = {
            "format",
            "--cluster-id=" + clusterId,
            "--config=" + settingsFile,
            "--add-scram=SCRAM-SHA-256=[name=" + USER + ",password=" + PASSWORD + "]"
        };
        assertThat(StorageTool.execute(format, new PrintStream(OutputStream.nullOutputStream())))
                .isZero();
    }

    /** Returns the brokers of a new Kafka cluster. None of them has been started. */
    static List<Broker> newCluster(int count) throws IOException {
        Uuid clusterId = Uuid.randomUuid();
        int controllerPort = Ports.free();
        List<Broker> brokers = new ArrayList<>();
        for (int id = 1; id <= count; id++) {
            brokers.add(new Broker(clusterId, id, count, controllerPort));
        }
        return brokers;
    }

    static synchronized Broker shared() {
        try {
            shared = shared != null ? shared : newCluster(1).get(0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return shared.start();
    }

    static String newTopic() {
        return "topic-" + TOPICS.incrementAndGet();
    }

    private String settings(int count, int controllerPort) {
        return """
            process.roles = %1$s
            node.id = %2$d
            controller.quorum.voters = 1@127.0.0.1:%3$d
            controller.listener.names = CONTROLLER
            listener.security.protocol.map = CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL
            log.dirs = %4$s
            auto.create.topics.enable = false
            offsets.topic.replication.factor = %5$d
            offsets.topic.num.partitions = %5$d
            transaction.state.log.replication.factor = %5$d
            transaction.state.log.min.isr = %6$d
            transaction.state.log.num.partitions = %5$d
            transaction.abort.timed.out.transaction.cleanup.interval.ms = 500
            group.initial.rebalance.delay.ms = 0
            group.min.session.timeout.ms = 2000
            broker.heartbeat.interval.ms = 1000
            broker.session.timeout.ms = %7$d
            log.cleaner.dedupe.buffer.size = 4000000
            """.formatted(
                        id == 1 ? "broker,controller" : "broker",
                        id,
                        controllerPort,
                        directory.resolve("data"),
                        count,
                        Math.min(count, 2),
                        count == 1 ? 60_000 : 6_000);
    }

    /** Returns the end of the line of listeners, and the settings for SCRAM over TLS. */
    private String secureListener() throws IOException {
        makeCertificate();
        return """
            ,SASL_SSL://127.0.0.1:%d
            sasl.enabled.mechanisms = SCRAM-SHA-256
            listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config = \\
              org.apache.kafka.common.security.scram.ScramLoginModule required;
            ssl.keystore.location = %s
            ssl.keystore.password = %s
            """.formatted(securePort, keyStore(), PASSWORD);
    }

    private void makeCertificate() throws IOException {
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        Process process = new ProcessBuilder(
                        keytool,
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=broker",
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-keystore",
                        keyStore().toString(),
                        "-storepass",
                        PASSWORD)
                .start();
        assertThat(process.onExit().join().exitValue())
                .as("the exit code of keytool")
                .isZero();
    }

    private Path keyStore() {
        return directory.resolve("broker.p12");
    }

    synchronized Broker start() {
        if (server == null) {
            server = startServer(settingsFile);
        }
        return this;
    }

    private static KafkaRaftServer startServer(Path settingsFile) {
        Properties settings = new Properties();
        try (var reader = Files.newBufferedReader(settingsFile)) {
            settings.load(reader);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        KafkaRaftServer started = new KafkaRaftServer(KafkaConfig.fromProps(settings, false), Time.SYSTEM);
        started.startup();
        return started;
    }

    /** Starts the broker in a process of its own, so that it can be killed. It does not wait for the broker. */
    synchronized void startProcess() throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        process = new ProcessBuilder(
                        java,
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-Xmx512m",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Broker.class.getName(),
                        settingsFile.toString())
                .redirectErrorStream(true)
                .redirectOutput(directory.resolve("console.out").toFile())
                .start();
    }

    /** The process of {@link #startProcess}. Its input ends when the tests' process does, however that ends. */
    public static void main(String[] arguments) throws IOException {
        startServer(Path.of(arguments[0]));
        System.in.readAllBytes();
        Runtime.getRuntime().halt(0);
    }

    synchronized void kill() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
        process = null;
    }

    int id() {
        return id;
    }

    /** The file with the records of a partition that has only one segment. */
    Path segment(TopicPartition partition) {
        return directory.resolve("data").resolve(partition.toString()).resolve("0".repeat(20) + ".log");
    }

    synchronized void stop() {
        if (server != null) {
            server.shutdown();
            server.awaitShutdown();
        }
        server = null;
    }

    String address() {
        return "127.0.0.1:" + port;
    }

    /** The keys with which a file of Tocsin's logs in by SCRAM over TLS. */
    Map<String, String> secured(String password) {
        return Map.of(
                "bootstrap.servers",
                "127.0.0.1:" + securePort,
                "client.security.protocol",
                "SASL_SSL",
                "client.ssl.truststore.location",
                keyStore().toString(),
                "client.ssl.truststore.password",
                PASSWORD,
                "client.sasl.mechanism",
                "SCRAM-SHA-256",
                "client.sasl.jaas.config",
                "org.apache.kafka.common.security.scram.ScramLoginModule required username=\"" + USER + "\" password=\""
                        + password + "\";");
    }

    synchronized Admin admin() {
        admin = admin != null ? admin : Admin.create(Map.of("bootstrap.servers", address()));
        return admin;
    }

    /** Ends the broker for good, and deletes its files. */
    synchronized void discard() {
        if (admin != null) {
            admin.close(Duration.ZERO);
        }
        kill();
        stop();
        if (!Files.exists(directory)) {
            return;
        }
        try (Stream<Path> files = Files.walk(directory)) {
            files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(java.io.File::delete);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
