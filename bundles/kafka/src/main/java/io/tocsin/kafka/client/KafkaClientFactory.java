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
 * Creates the clients for one Kafka cluster. The operator's settings override Tocsin's defaults, but not the settings
 * that its guarantees depend on.
 *
 * @param servers {@code bootstrap.servers}
 * @param clientSettings the operator's settings, which may hold secrets
 */
public record KafkaClientFactory(String servers, Map<String, String> clientSettings) {
    /** Configuration keys with this prefix are passed on to Kafka's clients. */
    public static final String KEY_PREFIX = "client.";

    /** How long one request may take before the failure is reported and the request is tried again. */
    public static final Duration TIMEOUT = Duration.ofSeconds(10);

    /** This is twice the default limit of a NETCONF message. */
    static final int MAX_RECORD_BYTES = 64 << 20;

    private static final String SERVERS = "bootstrap.servers";
    private static final String JAAS = "sasl.jaas.config";
    private static final Pattern SERVER = Pattern.compile("(?:[\\w.-]++|\\[[\\w:.%]++]):(\\d{1,5})");
    private static final AtomicInteger CLIENT_COUNT = new AtomicInteger();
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

    /** Reads the keys {@code bootstrap.servers} and {@code client.*}. */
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
        Map<String, String> clientSettings = new HashMap<>();
        for (Map.Entry<String, String> setting : settings.family(KEY_PREFIX).entrySet()) {
            String key = setting.getKey().toLowerCase(Locale.ROOT);
            Optional<String> mistake = withBundleClassLoader(() -> mistake(key, setting.getValue()));
            if (mistake.isPresent()) {
                throw settings.problem(KEY_PREFIX + key, mistake.get());
            }
            clientSettings.put(key, setting.getValue());
        }
        return new KafkaClientFactory(String.join(",", servers), Map.copyOf(clientSettings));
    }

    private static Optional<String> mistake(String key, String value) {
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
        int millis = (int) TIMEOUT.toMillis();
        return create(
                "admin",
                Map.of("request.timeout.ms", millis, "default.api.timeout.ms", millis),
                Map.of(),
                Admin::create);
    }

    /** Creates a producer that keeps the order of records, writes none twice, and retries for as long as it is open. */
    public Producer<byte[], byte[]> producer(String role, Map<String, ?> required) {
        Map<String, Object> fixed = new HashMap<>(required);
        fixed.putAll(Map.of("acks", "all", "enable.idempotence", true, "delivery.timeout.ms", Integer.MAX_VALUE));
        Map<String, ?> preferred = Map.of(
                "compression.type",
                "lz4",
                "batch.size",
                64 << 10,
                "linger.ms",
                1,
                "max.block.ms",
                TIMEOUT.toMillis(),
                "max.request.size",
                MAX_RECORD_BYTES,
                "buffer.memory",
                2L * MAX_RECORD_BYTES,
                "transaction.timeout.ms",
                30_000);
        return create(
                role,
                preferred,
                fixed,
                all -> new KafkaProducer<>(all, new ByteArraySerializer(), new ByteArraySerializer()));
    }

    /**
     * Creates a consumer that sees only committed records, and that fails rather than jumps when its offset is gone.
     */
    public Consumer<byte[], byte[]> consumer(String role, Map<String, ?> required) {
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
        fixed.putAll(required);
        return create(
                role,
                Map.of("default.api.timeout.ms", (int) TIMEOUT.toMillis(), "receive.buffer.bytes", -1),
                fixed,
                all -> new KafkaConsumer<>(all, new ByteArrayDeserializer(), new ByteArrayDeserializer()));
    }

    private <T> T create(
            String role, Map<String, ?> preferred, Map<String, ?> fixed, Function<Map<String, Object>, T> constructor) {
        Map<String, Object> all = new HashMap<>(preferred);
        all.put("enable.metrics.push", false);
        all.putAll(clientSettings);
        all.putAll(fixed);
        all.put(SERVERS, servers);
        all.put(
                "client.id",
                clientSettings.getOrDefault("client.id", "tocsin") + "-" + role + "-" + CLIENT_COUNT.incrementAndGet());
        return withBundleClassLoader(() -> constructor.apply(all));
    }

    /** Kafka finds its own classes through the context class loader, and its threads inherit that. */
    private static <T> T withBundleClassLoader(Supplier<T> work) {
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        thread.setContextClassLoader(KafkaClientFactory.class.getClassLoader());
        try {
            return work.get();
        } finally {
            thread.setContextClassLoader(before);
        }
    }

    /** Describes a failure in one line, for an operator. */
    public String describe(Throwable failure) {
        Throwable cause = failure;
        while (cause.getCause() != null && !(cause instanceof org.apache.kafka.common.errors.ApiException)) {
            cause = cause.getCause();
        }
        String message = Texts.printable(Objects.requireNonNullElse(cause.getMessage(), cause.toString()));
        if (cause instanceof org.apache.kafka.common.errors.TimeoutException || cause instanceof TimeoutException) {
            return "Kafka at " + servers + " does not answer";
        }
        if (cause instanceof org.apache.kafka.common.errors.RecordTooLargeException) {
            return "an event is too large; raise the topic's max.message.bytes, or client.max.request.size: " + message;
        }
        if (cause instanceof ProducerFencedException
                || cause instanceof InvalidProducerEpochException
                || cause instanceof InvalidTxnStateException) {
            // Which of the three Kafka reports depends on how far it has got with aborting the transaction.
            return "Kafka ended this node's transaction, because it took too long or another node took over ("
                    + cause.getClass().getSimpleName() + ")";
        }
        if (cause instanceof java.nio.file.FileSystemException) {
            return "cannot read the file " + message;
        }
        return cause instanceof org.apache.kafka.common.KafkaException
                ? "Kafka at " + servers + ": " + message
                : message;
    }

    @Override
    public String toString() {
        return servers;
    }
}
