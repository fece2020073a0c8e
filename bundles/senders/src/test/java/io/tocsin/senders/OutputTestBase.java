package io.tocsin.senders;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.Settings;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.output.OutputSpec;
import io.tocsin.output.Outputs;
import io.tocsin.registry.EventRegistry;
import io.tocsin.store.EmbeddedLog;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A real log and registry with the service that runs outputs, which a test can restart. */
public abstract class OutputTestBase {
    @TempDir
    protected Path folder;

    protected final ConfigFiles files = new ConfigFiles(new ConfigProblems(), Runnable::run);
    protected final SkippingClock clock = new SkippingClock();
    protected EmbeddedLog log;
    protected EventRegistry registry;
    private Outputs outputs;
    private final List<Registration> running = new ArrayList<>();
    private final Deque<AutoCloseable> peers = new ArrayDeque<>();

    /** The real time, which a test can move ahead. */
    protected static final class SkippingClock extends Clock {
        private volatile Duration ahead = Duration.ZERO;

        public void skip(Duration time) {
            ahead = ahead.plus(time);
        }

        @Override
        public Instant instant() {
            return Instant.now().plus(ahead);
        }

        @Override
        public ZoneId getZone() {
            return ZoneOffset.UTC;
        }

        @Override
        public Clock withZone(ZoneId zone) {
            throw new UnsupportedOperationException();
        }
    }

    @BeforeEach
    protected void startNode() throws IOException {
        log = EmbeddedLog.open(Files.createDirectories(folder.resolve("log")), Clock.systemUTC());
        registry = new EventRegistry(log, new DefaultFilterEngine(), Clock.systemUTC());
        outputs = new Outputs(files, log, registry);
    }

    protected void stopOutputs() {
        running.forEach(Registration::close);
        running.clear();
    }

    protected void restartNode() throws IOException {
        stopNode();
        startNode();
    }

    private void stopNode() {
        stopOutputs();
        registry.close();
        log.close();
    }

    @AfterEach
    protected void stopAll() throws Exception {
        stopNode();
        while (!peers.isEmpty()) {
            peers.pop().close();
        }
    }

    protected <T extends AutoCloseable> T closeLater(T peer) {
        peers.push(peer);
        return peer;
    }

    protected void run(OutputSpec spec) {
        running.add(outputs.start(spec));
        eventually().until(() -> !registry.unrestricted().subscriptions().isEmpty());
    }

    protected static Settings settings(ConfigKind kind, Map<String, String> usual, String... keysAndValues)
            throws ConfigException {
        Map<String, String> values = new HashMap<>(usual);
        for (int at = 0; at < keysAndValues.length; at += 2) {
            values.put(keysAndValues[at], keysAndValues[at + 1]);
        }
        return kind.read("a", values);
    }

    protected void publish(String xml) {
        registry.publisher().publish("edge", xml).join();
    }

    protected void publish(int from, int to) {
        range(from, to).forEach(n -> publish("<e><n>" + n + "</n></e>"));
    }

    protected String problems() {
        return files.problems().all().toString();
    }

    protected void awaitProblem(String text) {
        eventually().untilAsserted(() -> assertThat(problems()).contains(text));
    }

    protected static ConditionFactory eventually() {
        return await().atMost(Duration.ofSeconds(60)).pollInterval(Duration.ofMillis(20));
    }

    protected static List<Integer> range(int from, int to) {
        return IntStream.range(from, to).boxed().toList();
    }

    /** Finds the numbers of published events, in XML or in a summary. */
    protected static List<Integer> numbers(Collection<String> texts) {
        return texts.stream()
                .flatMap(text ->
                        Pattern.compile("(?:<n>| n=)(\\d+)").matcher(text).results())
                .map(match -> Integer.valueOf(match.group(1)))
                .toList();
    }

    protected static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }
}
