package io.tocsin.schemas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.api.Filter;
import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.Settings;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.schema.ServedModule;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.json.EventContent;
import io.tocsin.json.EventJson;
import io.tocsin.protocol.Namespaces;
import io.tocsin.query.events.EventTypes;
import io.tocsin.schemas.compile.ModuleStatus;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import io.tocsin.southbound.device.CollectedDevice;
import io.tocsin.southbound.device.FleetCollector;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.store.EmbeddedLog;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the service on a real log and a real collector, with simulated devices behind real SSH. */
class SchemaServiceTest {
    private static final String FAN = "<fan xmlns='urn:example:fans'><speed>7</speed></fan>";
    private static final String AS_NUMBER = "{\"fans:fan\":{\"speed\":7}}";
    private static final String AS_STRING = "{\"fans:fan\":{\"speed\":\"7\"}}";
    private static final String NEVER = "1h";

    @TempDir
    Path directory;

    private final Simulator simulator = new Simulator();
    private final DefaultFilterEngine filters = new DefaultFilterEngine();
    private final Map<String, CollectedDevice> devices = new HashMap<>();
    private EmbeddedLog log;
    private FleetCollector collector;
    private SchemaService service;
    private Registration inUse;

    private void start(String... keys) throws Exception {
        log = EmbeddedLog.open(directory.resolve("log"), Clock.systemUTC());
        collector = new FleetCollector(log, filters, Clock.systemUTC());
        service = new SchemaService(log, List::of, settings(keys), Clock.systemUTC());
        service.fetchFrom(collector.requests());
        inUse = EventContent.use(service.library());
    }

    private void stopNode() {
        inUse.close();
        collector.close();
        service.close();
        log.close();
    }

    @AfterEach
    void stop() {
        stopNode();
        simulator.close();
    }

    @Test
    void theSimulatorsAlarmsFollowItsModule() throws Exception {
        start();
        attach("r1").emitAlarms(200);

        waitUntil()
                .until(() -> events("r1").size() == 200
                        && events("r1").stream()
                                .allMatch(event -> EventContent.of(event).modelled()));
        assertThat(EventJson.of(events("r1").get(0)).toString())
                .matches(".*,\"content\":\\{\"tocsin-simulator:.*\"slot\":\\d.*},\"modelled\":true}");
    }

    @Test
    void devicesWithTheSameModulesAreAskedForEachOnceBetweenThem() throws Exception {
        start("confirm.after", NEVER);
        List<SimulatedDevice> fleet = new ArrayList<>();
        for (String name : List.of("r1", "r2", "r3")) {
            fleet.add(attach(name, fans("2026-01-01", "uint8")));
        }
        fleet.forEach(device -> device.emit(FAN));

        List.of("r1", "r2", "r3").forEach(name -> awaitContents(name, AS_NUMBER));
        assertThat(fleet.stream().flatMap(device -> device.requests().stream()))
                .filteredOn(request -> request.contains(">fans<"))
                .hasSize(1);
    }

    @Test
    void anotherTextUnderTheSameNameAndRevisionCountsOnlyForItsOwnDevice() throws Exception {
        start("confirm.after", "0s");
        attach("r1", fans("2026-01-01", "string")).emit(FAN);
        awaitContents("r1", AS_STRING);

        attach("r2", fans("2026-01-01", "uint8")).emit(FAN);

        awaitContents("r2", AS_NUMBER);
        awaitContents("r1", AS_STRING);
        waitUntil()
                .until(
                        () -> rows("fans").stream()
                                .map(SchemaListing.Row::devices)
                                .toList(),
                        List.of(List.of("r1"), List.of("r2"))::equals);
    }

    @Test
    void anEventThatContradictsASharedTextHasItsOwnFetchedAtOnce() throws Exception {
        start("confirm.after", NEVER);
        attach("r1", fans("2026-01-01", "boolean"));
        awaitFetched("fans");

        attach("r2", fans("2026-01-01", "uint8")).emit(FAN);

        awaitContents("r2", AS_NUMBER);
    }

    @Test
    void oldEventsKeepTheirJsonAfterAnUpgradeAndARestartWithoutTheDevice() throws Exception {
        start();
        attach("r1", fans("2026-01-01", "string")).emit(FAN);
        awaitContents("r1", AS_STRING);
        attach("r1", fans("2026-06-01", "uint8")).emit(FAN);
        awaitContents("r1", AS_STRING, AS_NUMBER);

        stopNode();
        start();

        assertThat(contents("r1")).containsExactly(AS_STRING, AS_NUMBER);
    }

    @Test
    void anotherNodeLearnsTheModulesFromTheSharedState() throws Exception {
        start();
        try (SchemaService other = new SchemaService(log, List::of, settings(), Clock.systemUTC());
                Registration readsWithOther = EventContent.use(other.library())) {
            attach("r1", fans("2026-01-01", "uint8")).emit(FAN);

            awaitContents("r1", AS_NUMBER);
        }
    }

    @Test
    void whatAnEventNeedsOvertakesTheRestWithItsImportsAndSubmodules() throws Exception {
        start("fetch.interval", NEVER);
        SimulatedDevice device = attach(
                "r1",
                module("a-unused", ""),
                module("b-unused", ""),
                module("box", "yang-version 1.1; include box-ports;"),
                "submodule box-ports { yang-version 1.1; belongs-to box { prefix b; } import types { prefix t; }"
                        + " container box { container port { notification flap { leaf count { type t:count; } } } } }",
                module("types", "typedef count { type uint8; }"));
        device.emit("<box xmlns='urn:example:box'><port><flap><count>2</count></flap></port></box>");

        awaitContents("r1", "{\"box:box\":{\"port\":{\"flap\":{\"count\":2}}}}");
        assertThat(EventTypes.nameOf(events("r1").get(0))).isEqualTo("flap");
        assertThat(device.requests()).noneMatch(request -> request.contains("b-unused"));
        waitUntil().until(() -> served(name -> true), List.of("box", "box-ports", "types")::equals);
    }

    @Test
    void aDeviceWithoutMonitoringOrWithSchemasOffGetsNoFurtherConnectionAndUsesTheFolder() throws Exception {
        Files.createDirectories(directory.resolve("yang/vendor"));
        Files.writeString(
                directory.resolve("yang/vendor/any name.yang"), fans("2026-01-01", "uint8"), StandardCharsets.UTF_16);
        Files.writeString(directory.resolve("yang/cut.yang"), "module cut {");
        start();
        SimulatedDevice plain = simulator.device().start();
        SimulatedDevice off =
                simulator.device().servesModules(fans("2026-01-01", "string")).start();
        configure("plain", plain, Map.of());
        configure("off", off, Map.of("schemas", "false"));
        plain.emit(FAN);
        off.emit(FAN);

        awaitContents("plain", AS_NUMBER);
        awaitContents("off", AS_NUMBER);
        attach("later", module("marker", ""));
        awaitFetched("marker");
        assertThat(List.of(plain.loginAttempts(), off.loginAttempts())).containsOnly(1);
        assertThat(new SchemaStatus(service).problems())
                .singleElement()
                .asString()
                .contains("cut.yang is not used");
    }

    @Test
    void aModuleBeyondALimitIsRefusedByNameUntilTheLimitIsRaised() throws Exception {
        start("max.module.size", "8KiB");
        attach("r1", module("huge", "description '" + "x".repeat(10_000) + "';"));

        waitUntil()
                .until(() -> new SchemaStatus(service)
                        .problems()
                        .toString()
                        .contains("huge is refused: it is larger than max.module.size"));
        service.configure(settings());

        awaitFetched("huge");
        assertThat(new SchemaStatus(service).problems()).isEmpty();
    }

    @Test
    void clientsGetOnlySoundModulesOfTheDevicesThatTheyMaySee() throws Exception {
        start();
        attach(
                "r1",
                fans("2026-01-01", "uint8"),
                module("broken", "notification x { uses absent; }"),
                module("data", "container d;"));
        attach("r2", module("doors", "notification opened;"), module("cut", "notification y { "));

        waitUntil().until(() -> served("r1"::equals), List.of("fans", "tocsin-simulator")::equals);
        waitUntil().until(() -> served(name -> true), List.of("doors", "fans", "tocsin-simulator")::equals);
        assertThat(served(name -> false)).isEmpty();
        waitUntil()
                .until(() -> Stream.of("broken", "cut")
                        .noneMatch(name -> rows(name).get(0).module().error().isEmpty()));
        assertThat(rows("broken").get(0).module().error()).contains("absent");
    }

    @Test
    void theFirstNamespaceOfANameIsItsMeaningAsAPrefix() throws Exception {
        start();
        filters.addModules(service.library());
        Filter filter = Filter.xpath("/fans:fan[fans:speed=7]", Map.of());
        assertThatThrownBy(() -> filters.compile(filter)).hasMessageContaining("not the name of a known YANG module");
        attach("r1", fans("2026-01-01", "uint8"));
        awaitFetched("fans");
        attach("r2", "module fans { namespace 'urn:example:other'; prefix p; }", module("marker", ""));
        awaitFetched("marker");

        assertThat(((Filter.XPath) filters.compile(filter).definition()).namespaces())
                .isEqualTo(Map.of("fans", "urn:example:fans"));
    }

    private SchemaSettings settings(String... keys) throws ConfigException {
        Map<String, String> values = new HashMap<>(Map.of("fetch.interval", "0s"));
        for (int i = 0; i < keys.length; i += 2) {
            values.put(keys[i], keys[i + 1]);
        }
        return SchemaSettings.read(SchemaSettings.KIND.read("", values), directory);
    }

    private SimulatedDevice attach(String name, String... modules) throws Exception {
        SimulatedDevice device = simulator.device().servesModules(modules).start();
        configure(name, device, Map.of("host.key", device.hostKeyFingerprint()));
        return device;
    }

    private void configure(String name, SimulatedDevice device, Map<String, String> more) throws ConfigException {
        Optional.ofNullable(devices.remove(name)).ifPresent(CollectedDevice::close);
        Map<String, String> keys = new HashMap<>(device.configuration());
        keys.putAll(more);
        Settings settings = DeviceSettings.KIND.read(name, keys);
        devices.put(name, collector.add(DeviceSettings.read(settings, filters)));
        waitUntil().until(() -> devices.get(name).status().state() == DeviceStatus.State.SUBSCRIBED);
    }

    private List<LoggedEvent> events(String device) throws IOException {
        return log
                .read(log.tail(), new LogSelection(device::equals, Instant.MIN, Instant.MAX))
                .next(log.head())
                .events()
                .stream()
                .filter(event -> !event.type().getNamespaceURI().equals(Namespaces.TOCSIN))
                .toList();
    }

    /** Returns the content of each event, and only marks those that are not modelled. */
    private List<String> contents(String device) throws IOException {
        return events(device).stream()
                .map(EventContent::of)
                .map(content -> content.modelled() ? content.json() : "not modelled")
                .toList();
    }

    private void awaitContents(String device, String... expected) {
        waitUntil().untilAsserted(() -> assertThat(contents(device)).containsExactly(expected));
    }

    private void awaitFetched(String module) {
        waitUntil()
                .until(() ->
                        rows(module).stream().anyMatch(row -> row.module().origin() == ModuleStatus.Origin.DEVICE));
    }

    private List<SchemaListing.Row> rows(String module) {
        return SchemaListing.rows(service.library().reports(), device -> true, true).stream()
                .filter(row -> row.module().name().equals(module))
                .toList();
    }

    private List<String> served(Predicate<String> sees) {
        AccessView view = (AccessView) Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {AccessView.class},
                (proxy, method, arguments) -> method.getName().equals("sees") && sees.test((String) arguments[0]));
        return service.library().visibleTo(view).stream()
                .flatMap(module -> Stream.concat(Stream.of(module), module.submodules().stream()))
                .map(ServedModule::name)
                .toList();
    }

    private static String fans(String revision, String type) {
        return module("fans", "revision " + revision + "; notification fan { leaf speed { type " + type + "; } }");
    }

    private static String module(String name, String body) {
        return "module " + name + " { namespace 'urn:example:" + name + "'; prefix p; " + body + " }";
    }

    private static ConditionFactory waitUntil() {
        return Awaitility.await()
                .atMost(Duration.ofSeconds(30))
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(10));
    }
}
