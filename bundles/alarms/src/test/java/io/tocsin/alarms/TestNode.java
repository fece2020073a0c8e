package io.tocsin.alarms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tocsin.alarms.views.AlarmStatus;
import io.tocsin.api.Event;
import io.tocsin.api.EventConsumer;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.api.alarm.Alarm;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.DefinedDevices;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.alarm.AlarmView;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.protocol.event.MessageReader;
import io.tocsin.protocol.event.NetconfMessage;
import io.tocsin.protocol.event.Notifications;
import io.tocsin.protocol.event.TocsinEvents;
import io.tocsin.registry.EventRegistry;
import io.tocsin.store.EmbeddedLog;
import io.tocsin.store.LogSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;

/** One node's alarm service on a real log and registry, with a clock that the test moves. */
final class TestNode implements AutoCloseable {
    static final Instant START = Instant.parse("2026-03-01T10:00:00Z");
    static final String IETF = "urn:ietf:params:xml:ns:yang:ietf-alarms";

    static final class TestClock extends Clock {
        volatile Instant now = START;

        @Override
        public Instant instant() {
            return now;
        }

        @Override
        public ZoneId getZone() {
            return ZoneOffset.UTC;
        }

        @Override
        public Clock withZone(ZoneId zone) {
            return this;
        }
    }

    final TestClock clock = new TestClock();
    final DefaultFilterEngine filters = new DefaultFilterEngine();
    final ConfigProblems problems = new ConfigProblems();
    final ConfigFiles files = new ConfigFiles(problems, Runnable::run);
    final DefinedDevices devices = new DefinedDevices(files, () -> false);
    final EmbeddedLog log;
    final EventRegistry registry;
    private final Map<ConfigFile, ConfigDefinition> definitions = new HashMap<>();
    KillableLog ownLog;
    AlarmService alarms;

    TestNode(Path directory) throws IOException {
        log = EmbeddedLog.open(directory, LogSettings.KEEP_ALL, clock);
        registry = new EventRegistry(log, filters, clock);
        registry.catalog().addAlarmStream();
    }

    TestNode start() {
        ownLog = new KillableLog(log);
        alarms = new AlarmService(ownLog, filters, files, devices, clock);
        await().pollInterval(Duration.ofMillis(5))
                .until(() -> alarms.engine().progress().announcing());
        settle();
        return this;
    }

    void stop() {
        alarms.close();
    }

    /** Stops the service without letting it write anything more. */
    void kill() {
        ownLog.killAfter(0);
        stop();
    }

    /** Waits until the table holds the whole log under the present rules. */
    void settle() {
        settle(alarms);
    }

    static void settle(AlarmService service) {
        do {
            service.engine().whenCaughtUp().orTimeout(60, TimeUnit.SECONDS).join();
        } while (service.engine().progress().ruleChange().isPresent());
    }

    void advance(Duration time) {
        clock.now = clock.now.plus(time);
    }

    void configure(String pid, String name, String... keysAndValues) {
        Map<String, String> keys = new HashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            keys.put(keysAndValues[i], keysAndValues[i + 1]);
        }
        ConfigFile file = new ConfigFile(pid, name);
        definitions.compute(file, (any, before) -> keys.isEmpty() ? null : ConfigDefinition.ofText(file, keys));
        files.load(definitions.values(), Set.of());
    }

    /** Sets a rule, or removes it if no keys are given. */
    void rule(String name, String... keysAndValues) {
        configure("io.tocsin.alarm", name, keysAndValues);
    }

    void send(String source, String content) {
        send(source, "NETCONF", content);
    }

    /** Stores an event that arrives a millisecond after the one before. */
    void send(String source, String feed, String content) {
        advance(Duration.ofMillis(1));
        byte[] xml = Notifications.start(Instant.EPOCH).raw(content).toBytes();
        append(
                source,
                ((NetconfMessage.Notification) new MessageReader(256).read(xml, clock.now)).toEntry(clock.now, feed));
    }

    void missEvents(String source) {
        advance(Duration.ofMillis(1));
        append(source, TocsinEvents.eventsMissed(clock.now, START, clock.now, "the link was cut"));
    }

    void append(String source, LogEntry entry) {
        log.append(source, List.of(entry)).join();
    }

    /** Lets retention take every event that has been stored so far. */
    void expireLog() throws IOException {
        log.configure(new LogSettings(Long.MAX_VALUE, Duration.ofHours(1), Duration.ofSeconds(1)));
        for (int round = 0; round < 2; round++) {
            advance(Duration.ofHours(2));
            log.applyRetention();
        }
        log.configure(LogSettings.KEEP_ALL);
        assertThat(log.status().events()).isZero();
    }

    static String alarm(String resource, String severity) {
        return "<alarm-notification xmlns='" + IETF + "'>" + alarmLeaves(resource, severity) + "</alarm-notification>";
    }

    static String alarmLeaves(String resource, String severity) {
        return "<resource>" + resource
                + "</resource><alarm-type-id xmlns:t='urn:test:yang:faults'>t:link</alarm-type-id>"
                + "<perceived-severity>" + severity + "</perceived-severity><alarm-text>" + resource + " " + severity
                + "</alarm-text>";
    }

    AlarmView admin() {
        return alarms.of(registry.of("ada", Set.of("admin")));
    }

    Alarm row(String resource) {
        settle();
        return alarms.all().stream()
                .filter(alarm -> alarm.resource().equals(resource))
                .findFirst()
                .orElseThrow();
    }

    List<String> table() {
        settle();
        return describe(alarms.active());
    }

    static List<String> describe(List<? extends Alarm> alarms) {
        return alarms.stream()
                .filter(alarm -> alarm.cleared().isEmpty())
                .map(alarm -> alarm.resource() + " " + alarm.severity().name().toLowerCase(Locale.ROOT)
                        + (alarm.isCertain() ? "" : "?"))
                .sorted()
                .toList();
    }

    List<String> changes() {
        settle();
        return describeChanges(replay(registry.unrestricted(), "alarms"));
    }

    static List<String> describeChanges(List<Event> changes) {
        return changes.stream()
                .map(event -> event.value("resource").orElseThrow() + " "
                        + event.value("severity").orElseThrow())
                .toList();
    }

    List<Event> replay(AccessView user, String stream) {
        List<Event> events = new CopyOnWriteArrayList<>();
        CompletableFuture<Void> ended = new CompletableFuture<>();
        user.subscribe(SubscriptionRequest.of(stream).replayOnly(), "test", new EventConsumer() {
                    @Override
                    public void onEvent(Event event) {
                        events.add(event);
                    }

                    @Override
                    public void onEnd(Subscription.End end, String detail) {
                        ended.complete(null);
                    }
                })
                .resume();
        ended.orTimeout(60, TimeUnit.SECONDS).join();
        return events;
    }

    List<String> problems() {
        settle();
        return new AlarmStatus(alarms).problems();
    }

    @Override
    public void close() {
        if (alarms != null) {
            stop();
        }
        registry.close();
        log.close();
    }
}
