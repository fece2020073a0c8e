package io.tocsin.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Ports;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;

/** A Kafka broker with its KRaft controller, in this process and on loopback. One serves all tests, each on its topics. */
final class Broker {
    static final String USER = "collector";
    static final String PASSWORD = "only-for-kafka-tests";
    private static final AtomicInteger TOPICS = new AtomicInteger();
    private static Broker shared;

    private final int port = Ports.free();
    private final int securePort = Ports.free();
    private final Path directory = Files.createTempDirectory("tocsin-broker");
    private final Properties settings = new Properties();
    private final Admin admin;
    private KafkaRaftServer server;

    private Broker() throws IOException {
        Runtime.getRuntime().addShutdownHook(new Thread(this::discard));
        makeCertificate();
        Path file = Files.writeString(directory.resolve("server.properties"), settings(Ports.free()));
        try (var reader = Files.newBufferedReader(file)) {
            settings.load(reader);
        }
        String[] format = {
            "format",
            "--cluster-id=" + Uuid.randomUuid(),
            "--config=" + file,
            "--add-scram=SCRAM-SHA-256=[name=" + USER + ",password=" + PASSWORD + "]"
        };
        assertThat(StorageTool.execute(format, new PrintStream(OutputStream.nullOutputStream())))
                .isZero();
        start();
        admin = Admin.create(Map.of("bootstrap.servers", address()));
    }

    static synchronized Broker shared() {
        try {
            shared = shared != null ? shared : new Broker();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return shared.start();
    }

    static String newTopic() {
        return "topic-" + TOPICS.incrementAndGet();
    }

    private String settings(int controllerPort) {
        return """
            process.roles = broker,controller
            node.id = 1
            controller.quorum.voters = 1@127.0.0.1:%1$d
            controller.listener.names = CONTROLLER
            listeners = CONTROLLER://127.0.0.1:%1$d,PLAINTEXT://127.0.0.1:%2$d,SASL_SSL://127.0.0.1:%3$d
            listener.security.protocol.map = CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL
            sasl.enabled.mechanisms = SCRAM-SHA-256
            listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config = \\
              org.apache.kafka.common.security.scram.ScramLoginModule required;
            ssl.keystore.location = %4$s
            ssl.keystore.password = %5$s
            log.dirs = %6$s
            auto.create.topics.enable = false
            offsets.topic.replication.factor = 1
            offsets.topic.num.partitions = 1
            transaction.state.log.replication.factor = 1
            transaction.state.log.min.isr = 1
            transaction.state.log.num.partitions = 1
            group.initial.rebalance.delay.ms = 0
            group.min.session.timeout.ms = 2000
            broker.heartbeat.interval.ms = 1000
            broker.session.timeout.ms = 60000
            log.cleaner.dedupe.buffer.size = 4000000
            """.formatted(controllerPort, port, securePort, keyStore(), PASSWORD, directory.resolve("data"));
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
            server = new KafkaRaftServer(KafkaConfig.fromProps(settings, false), Time.SYSTEM);
            server.startup();
        }
        return this;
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

    Admin admin() {
        return admin;
    }

    private void discard() {
        stop();
        try (Stream<Path> files = Files.walk(directory)) {
            files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(java.io.File::delete);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
