package io.tocsin.registry.osgi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tocsin.api.SubscriptionRequest;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.DefinedDevices;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.internal.access.AccessView;
import io.tocsin.store.EmbeddedLog;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LabelsTest {
    private final ConfigProblems problems = new ConfigProblems();
    private final ConfigFiles files = new ConfigFiles(problems, Runnable::run);
    private final Map<String, ConfigDefinition> etc = new HashMap<>();
    private final List<String> received = new CopyOnWriteArrayList<>();
    private boolean shuttingDown;
    private EmbeddedLog log;
    private RegistryService service;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        log = EmbeddedLog.open(folder, Clock.systemUTC());
        service = new RegistryService(
                log, new DefaultFilterEngine(), files, new DefinedDevices(files, () -> shuttingDown));
    }

    @AfterEach
    void stop() {
        service.deactivate();
        log.close();
    }

    private void save(String kind, String name, Map<String, String> keys) {
        etc.put(kind + name, ConfigDefinition.ofText(new ConfigFile("io.tocsin." + kind, name), keys));
        files.load(etc.values(), Set.of());
        files.recheck();
    }

    private void removeDevice(String name) {
        etc.remove("device" + name);
        files.load(etc.values(), Set.of());
    }

    private AccessView user() {
        return service.of("u", Set.of("noc"));
    }

    private void publishThrough(String... sources) {
        Arrays.stream(sources)
                .forEach(source -> service.publish(source, "<a xmlns='urn:a'/>").join());
        await().atMost(Duration.ofSeconds(60)).until(() -> received.contains(sources[sources.length - 1]));
    }

    @ParameterizedTest
    @ValueSource(strings = {"stream", "access"})
    void aRunningSubscriptionFollowsAChangeOfLabels(String kind) {
        save("device", "a", Map.of("label.site", "Oslo"));
        save("device", "b", Map.of("label.site", "Bergen"));
        save(kind, "noc", Map.of("label.site", "Oslo"));
        (kind.equals("stream") ? service.unrestricted() : user())
                .subscribe(
                        SubscriptionRequest.of(kind.equals("stream") ? "noc" : "NETCONF"),
                        "test",
                        event -> received.add(event.source()))
                .resume();
        publishThrough("b", "publisher", "a");

        save("device", "b", Map.of("label.site", "Oslo"));
        save("device", "a", Map.of("label.site", "Bergen"));
        publishThrough("a", "b");

        assertThat(received).containsExactly("a", "b");
    }

    @Test
    void aDeviceNeedsOneValueOfEachKeyAndMustMatchSources() {
        save(
                "access",
                "noc",
                Map.of("label.Site", "Zu\u0308rich, \"Oslo, west\"", "label.role", "core", "sources", "r*"));
        save("device", "r1", Map.of("LABEL.site", "Zürich", "label.role", "core"));
        save("device", "r2", Map.of("label.site", "Oslo, west", "label.role", "core"));
        save("device", "r3", Map.of("label.site", "Oslo", "label.role", "core"));
        save("device", "r4", Map.of("label.site", "Zürich"));
        save("device", "s5", Map.of("label.site", "Zürich", "label.role", "core"));

        assertThat(Stream.of("r1", "r2", "r3", "r4", "s5", "r6").filter(user()::sees))
                .containsExactly("r1", "r2");
        assertThat(user().streams())
                .extracting(stream ->
                        stream.definition().name() + stream.definition().sources())
                .containsExactly(
                        "NETCONF[r1, r2]",
                        "alarms[r1, r2]",
                        "device/r1[r1]",
                        "device/r2[r2]",
                        "telemetry/r1[r1]",
                        "telemetry/r2[r2]");
    }

    @Test
    void aRuleAllowsNothingWithoutDevicesOrWithAnEmptyValue() {
        save("access", "noc", Map.of("label.site", "Oslo"));
        assertThat(user().sees("a")).isFalse();
        assertThat(user().streams()).isEmpty();

        save("device", "a", Map.of("label.site", "Oslo"));
        save("access", "noc", Map.of("label.site", " , "));
        assertThat(user().isAdmitted()).isFalse();
    }

    @Test
    void aNameThatIsAGlobOrTocsinsOwnOpensNothing() {
        save("access", "noc", Map.of("label.site", "Oslo"));
        save("device", "*", Map.of("label.site", "Oslo"));
        save("device", "tocsin", Map.of("label.site", "Oslo"));

        assertThat(Stream.of("a", "tocsin").filter(user()::sees)).isEmpty();
        assertThat(user().seesEverything()).isFalse();
    }

    @Test
    void aRemovedDeviceHasNoLabelsUnlessKarafIsShuttingDown() {
        save("access", "noc", Map.of("label.site", "Oslo"));
        save("device", "a", Map.of("label.site", "Oslo"));
        save("device", "b", Map.of("label.site", "Oslo"));
        removeDevice("a");
        shuttingDown = true;
        removeDevice("b");

        assertThat(Stream.of("a", "b").filter(user()::sees)).containsExactly("b");
    }

    @Test
    void aLikelySlipGetsAHint() {
        save("device", "a", Map.of("label.site", "Oslo"));
        save("stream", "noc", Map.of("label.site", "oslo"));
        assertThat(problems.all()).singleElement().asString().contains("letter case matters");
        save("stream", "noc", Map.of("label.sight", "Oslo"));
        assertThat(problems.all()).singleElement().asString().contains("no device has this label");
        save("stream", "noc", Map.of("label.site", "Oslo, Bergen"));
        assertThat(problems.all()).isEmpty();
    }
}
