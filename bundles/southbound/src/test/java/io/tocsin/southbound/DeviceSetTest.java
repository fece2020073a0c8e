package io.tocsin.southbound;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.DefinedDevices;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.southbound.settings.DeviceSettings;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs devices and pushes from their definitions, as the component does. */
class DeviceSetTest {
    private static final FilterEngine FILTERS = new DefaultFilterEngine();

    private final ConfigProblems problems = new ConfigProblems();
    private final ConfigFiles files = new ConfigFiles(problems, Runnable::run);
    private final DefinedDevices directory = new DefinedDevices(files, () -> false);
    private final Map<String, ConfigDefinition> etc = new HashMap<>();
    private CollectorFixture fixture;
    private SimulatedDevice device;
    private DeviceSet devices;
    private List<Registration> watches;

    @BeforeEach
    void start(@TempDir Path folder) throws Exception {
        fixture = new CollectorFixture(folder, Long.MAX_VALUE);
        device = fixture.simulator.device().replayLog(100).start();
        startDevices();
    }

    private void startDevices() {
        devices = new DeviceSet(fixture.collector(), fixture.controllableLog(), FILTERS, directory, Clock.systemUTC());
        PushSet pushes = new PushSet(fixture.collector(), FILTERS);
        watches = List.of(
                directory.watch(pushes::devicesChanged),
                files.watch(PushSet.KIND, pushes),
                files.watch(DeviceSettings.KIND, devices));
    }

    private void stopDevices() {
        watches.forEach(Registration::close);
        devices.close();
    }

    @AfterEach
    void stop() {
        stopDevices();
        fixture.close();
    }

    private void save(ConfigFile file, Map<String, String> keys) {
        etc.put(file.pid() + file.name(), ConfigDefinition.of(file, keys));
        files.load(etc.values(), Set.of());
    }

    private void define(String name, String origin, String... changes) {
        save(new ConfigFile(DefinedDevices.PID, name, origin), CollectorFixture.with(device.configuration(), changes));
    }

    private DeviceStatus status(String name) {
        return devices.find(name).orElseThrow().status();
    }

    private void awaitSubscribed(String name) {
        CollectorFixture.waitUntil(name + " is subscribed")
                .until(() -> status(name).state() == DeviceStatus.State.SUBSCRIBED);
    }

    private void awaitFeeds(String name, String... feeds) {
        CollectorFixture.waitUntil(name + " has its feeds")
                .until(
                        () -> status(name).feeds().stream()
                                .map(DeviceStatus.Feed::name)
                                .toList(),
                        List.of(feeds)::equals);
    }

    @Test
    void newLabelsOrAnotherLineLeaveTheConnectionAlone() {
        define("r1", "line 2", "label.Site", "Oslo");
        awaitSubscribed("r1");
        Instant since = status("r1").since();

        define("r1", "line 3", "label.site", "Bergen", "enabled", "true");

        assertThat(status("r1"))
                .extracting(DeviceStatus::since, DeviceStatus::origin, DeviceStatus::labels)
                .containsExactly(since, "line 3", Map.of("site", "Bergen"));
    }

    @Test
    void aDisabledDeviceStaysSoAcrossARestartAndThenCatchesUp() throws Exception {
        define("r1", "file");
        awaitSubscribed("r1");
        device.emit(CollectorFixture.event(1));
        fixture.awaitEventsThrough("r1", 1);

        devices.find("r1").orElseThrow().setEnabled(false);
        stopDevices();
        startDevices();
        device.emit(CollectorFixture.event(2));

        assertThat(status("r1").state()).isEqualTo(DeviceStatus.State.DISABLED);
        assertThat(status("r1").error()).isEmpty();
        List<DeviceTestStep> steps = new ArrayList<>();
        devices.find("r1").orElseThrow().test(steps::add);
        assertThat(steps).isNotEmpty().allMatch(DeviceTestStep::passed);

        devices.find("r1").orElseThrow().setEnabled(true);
        assertThat(fixture.awaitEventsThrough("r1", 2)).containsExactly("1", "2");
        assertThat(fixture.all("r1"))
                .filteredOn(event -> event.xml().contains(">disabled<"))
                .hasSize(1);
    }

    @Test
    void enablingOverridesTheKeyUntilTheKeyAgrees() throws Exception {
        define("r1", "file", "enabled", "false");
        assertThat(status("r1").state()).isEqualTo(DeviceStatus.State.DISABLED);
        devices.find("r1").orElseThrow().setEnabled(true);
        devices.reloadOverrides();
        awaitSubscribed("r1");

        define("r1", "file");
        devices.reloadOverrides();
        define("r1", "file", "enabled", "false");
        assertThat(status("r1").state()).isEqualTo(DeviceStatus.State.DISABLED);
    }

    @Test
    void anotherNodesChoiceIsFollowed() throws Exception {
        define("r1", "file");
        fixture.controllableLog().state().put("device-overrides", "r1", "disabled");
        devices.reloadOverrides();
        assertThat(status("r1").state()).isEqualTo(DeviceStatus.State.DISABLED);

        fixture.controllableLog().state().remove("device-overrides", "r1");
        devices.reloadOverrides();
        awaitSubscribed("r1");
    }

    @Test
    void aPushFollowsGlobsAndLabels() {
        save(new ConfigFile("io.tocsin.push", "p"), Map.of("devices", "r*", "label.site", "Oslo", "period", "1s"));
        assertThat(problems.all()).singleElement().asString().contains("matches no device");
        define("r1", "a", "label.site", "Oslo");
        define("r2", "b", "label.site", "Bergen");
        define("s3", "c", "label.site", "Oslo");
        awaitFeeds("r1", "NETCONF", "push-p");
        awaitFeeds("r2", "NETCONF");
        awaitFeeds("s3", "NETCONF");

        define("r1", "a");
        define("r2", "b", "label.site", "Oslo");
        awaitFeeds("r1", "NETCONF");
        awaitFeeds("r2", "NETCONF", "push-p");
    }

    @Test
    void aDeviceThatCallsHomeHasAnErrorWhileNothingListens() throws Exception {
        define("r1", "file", "callhome", "true", "host", null, "host.key", "SHA256:" + "A".repeat(43));
        CollectorFixture.waitUntil("it waits").until(() -> status("r1").state() == DeviceStatus.State.WAITING);
        assertThat(status("r1").error().orElse("")).contains("io.tocsin.callhome.cfg");

        Registration listener = fixture.collector()
                .listen(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), Duration.ofSeconds(30));
        assertThat(status("r1").error()).isEmpty();
        listener.close();
    }

    @Test
    void aPortInTheHostMustAgreeWithTheKey() {
        define("r1", "file", "host", "127.0.0.1:22", "port", "23");

        assertThat(status("r1").state()).isEqualTo(DeviceStatus.State.INVALID);
        assertThat(status("r1").error().orElse("")).contains("port: 23 is not the port in host");
    }
}
