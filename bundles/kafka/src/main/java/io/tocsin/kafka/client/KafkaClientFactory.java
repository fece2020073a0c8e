package io.tocsin.kafka.client;

import io.tocsin.config.ConfigException;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.types.Password;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.security.JaasContext;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * Makes clients for one Kafka cluster. The operator's settings override Tocsin's preferences, but not the settings that
 * its guarantees rest on.
 *
 * @param servers {@code bootstrap.servers}
 * @param given the operator's settings, which may hold secrets
 */
public record KafkaClientFactory(String servers, Map<String, String> given) {
    /** The start of the keys that pass through to the clients. */
    public static final String FAMILY = "client.";

    /** How long one request may take before it is reported and tried anew. */
    public static final Duration PATIENCE = Duration.ofSeconds(10);

    /** Twice the default limit of a NETCONF message. */
    static final int LARGEST_RECORD = 64 << 20;

    private static final String SERVERS = "bootstrap.servers";
    private static final String JAAS = "sasl.jaas.config";
    private static final Pattern SERVER = Pattern.compile("(?:[\\w.-]++|\\[[\\w:.%]++]):(\\d{1,5})");
    private static final AtomicInteger MADE = new AtomicInteger();
    private static final Set<String> RESERVED = Set.of(
            SERVERS,
            "acks",
            "allow.auto.create.topics",
            "auto.offset.reset",
            "delivery.timeout.ms",
            "enable.auto.commit",
            "enable.idempotence",
            "group.id",
            "group.instance.id",
            "group.protocol",
            "heartbeat.interval.ms",
            "isolation.level",
            "key.deserializer",
            "key.serializer",
            "partition.assignment.strategy",
            "retries",
            "session.timeout.ms",
            "transactional.id",
            "value.deserializer",
            "value.serializer");

    /** From {@code bootstrap.servers} and {@code client.*}. */
    public static KafkaClientFactory read(Settings settings) throws ConfigException {
        List<String> servers = settings.list(SERVERS);
        if (servers.isEmpty()) {
            throw settings.problem(SERVERS, "needs a value, such as kafka-1:9092, kafka-2:9092");
        }
        for (String server : servers) {
            Matcher parts = SERVER.matcher(server);
            if (!parts.matches() || Integer.parseInt(parts.group(1)) > 65_535) {
                throw settings.problem(SERVERS, Texts.quote(server) + " is not HOST:PORT");
            }
        }
        Map<String, String> given = new HashMap<>();
        for (Map.Entry<String, String> setting : settings.family(FAMILY).entrySet()) {
            String key = setting.getKey().toLowerCase(Locale.ROOT);
            Optional<String> fault = inBundle(() -> fault(key, setting.getValue()));
            if (fault.isPresent()) {
                throw settings.problem(FAMILY + key, fault.get());
            }
            given.put(key, setting.getValue());
        }
        return new KafkaClientFactory(String.join(",", servers), Map.copyOf(given));
    }

    private static Optional<String> fault(String key, String value) {
        if (RESERVED.contains(key)) {
            return Optional.of("is set by Tocsin, and cannot be changed");
        }
        Optional<ConfigDef.ConfigKey> known = Stream.of(
                        ProducerConfig.configDef(), ConsumerConfig.configDef(), AdminClientConfig.configDef())
                .flatMap(keys -> Stream.ofNullable(keys.configKeys().get(key)))
                .findFirst();
        if (known.isEmpty()) {
            return key.startsWith("config.providers.")
                    ? Optional.empty()
                    : Optional.of("is not a setting of Kafka's producer, consumer or admin client");
        }
        try {
            Object parsed = ConfigDef.parseType(key, value, known.get().type);
            if (known.get().validator != null) {
                known.get().validator.ensureValid(key, parsed);
            }
            if (key.equals(JAAS)) {
                JaasContext.loadClientContext(Map.of(JAAS, new Password(value)));
            }
            return Optional.empty();
        } catch (RuntimeException e) {
            // The JAAS parser's messages quote what it stumbled on, which may be the password.
            return Optional.of(
                    key.equals(JAAS)
                            ? "is not of the form LOGIN-MODULE required username=\"...\" password=\"...\";"
                            : String.valueOf(e.getMessage()));
        }
    }

    public Admin admin() {
        int millis = (int) PATIENCE.toMillis();
        return make(
                "admin",
                Map.of("request.timeout.ms", millis, "default.api.timeout.ms", millis),
                Map.of(),
                Admin::create);
    }

    /** A producer that keeps order, repeats nothing, and tries for as long as it is open. */
    public Producer<byte[], byte[]> producer(String role, Map<String, ?> needed) {
        Map<String, Object> fixed = new HashMap<>(needed);
        fixed.putAll(Map.of("acks", "all", "enable.idempotence", true, "delivery.timeout.ms", Integer.MAX_VALUE));
        Map<String, ?> preferred = Map.of(
                "compression.type",
                "lz4",
                "batch.size",
                64 << 10,
                "linger.ms",
                1,
                "max.block.ms",
                PATIENCE.toMillis(),
                "max.request.size",
                LARGEST_RECORD,
                "buffer.memory",
                2L * LARGEST_RECORD,
                "transaction.timeout.ms",
                30_000);
        return make(
                role,
                preferred,
                fixed,
                all -> new KafkaProducer<>(all, new ByteArraySerializer(), new ByteArraySerializer()));
    }

    /** A consumer that sees only what is committed, and never moves by itself. */
    public Consumer<byte[], byte[]> consumer(String role, Map<String, ?> needed) {
        Map<String, Object> fixed = new HashMap<>(Map.of(
                "isolation.level",
                "read_committed",
                "enable.auto.commit",
                false,
                "auto.offset.reset",
                "none",
                "allow.auto.create.topics",
                false,
                "group.protocol",
                "classic",
                "max.poll.records",
                Integer.MAX_VALUE));
        fixed.putAll(needed);
        return make(
                role,
                Map.of("default.api.timeout.ms", (int) PATIENCE.toMillis(), "receive.buffer.bytes", -1),
                fixed,
                all -> new KafkaConsumer<>(all, new ByteArrayDeserializer(), new ByteArrayDeserializer()));
    }

    private <T> T make(
            String role, Map<String, ?> preferred, Map<String, ?> fixed, Function<Map<String, Object>, T> maker) {
        Map<String, Object> all = new HashMap<>(preferred);
        all.put("enable.metrics.push", false);
        all.putAll(given);
        all.putAll(fixed);
        all.put(SERVERS, servers);
        all.put("client.id", given.getOrDefault("client.id", "tocsin") + "-" + role + "-" + MADE.incrementAndGet());
        return inBundle(() -> maker.apply(all));
    }

    /** Kafka finds its own classes through the context class loader, and its threads inherit that. */
    private static <T> T inBundle(Supplier<T> work) {
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        thread.setContextClassLoader(KafkaClientFactory.class.getClassLoader());
        try {
            return work.get();
        } finally {
            thread.setContextClassLoader(before);
        }
    }

    /** What went wrong, as one line for an operator. */
    public String describe(Throwable failure) {
        Throwable cause = failure;
        while (cause.getCause() != null && !(cause instanceof org.apache.kafka.common.errors.ApiException)) {
            cause = cause.getCause();
        }
        String said = Texts.printable(Objects.requireNonNullElse(cause.getMessage(), cause.toString()));
        if (cause instanceof org.apache.kafka.common.errors.TimeoutException || cause instanceof TimeoutException) {
            return "Kafka at " + servers + " does not answer";
        }
        if (cause instanceof org.apache.kafka.common.errors.RecordTooLargeException) {
            return "an event is too large; raise the topic's max.message.bytes, or client.max.request.size: " + said;
        }
        if (cause instanceof ProducerFencedException
                || cause instanceof InvalidProducerEpochException
                || cause instanceof InvalidTxnStateException) {
            // Which of the three Kafka reports depends on how far it has got with aborting the transaction.
            return "Kafka ended this node's transaction, because it took too long or another node took over ("
                    + cause.getClass().getSimpleName() + ")";
        }
        if (cause instanceof java.nio.file.FileSystemException) {
            return "cannot read the file " + said;
        }
        return cause instanceof org.apache.kafka.common.KafkaException ? "Kafka at " + servers + ": " + said : said;
    }

    @Override
    public String toString() {
        return servers;
    }
}
