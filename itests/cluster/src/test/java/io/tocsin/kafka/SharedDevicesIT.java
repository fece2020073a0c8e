package io.tocsin.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.DefinedDevices;
import io.tocsin.config.Secret;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import io.tocsin.kafka.devices.SharingSettings;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Nodes, most of them in this process, share their devices through a real broker. */
class SharedDevicesIT {
    private static final String SECRET = "the secret of this test cluster";
    private static final String OTHER_SECRET = "the secret of some other cluster";
    private static final Map<String, String> R1 = Map.of("host", "r1.example", "password", "søt-sesame");

    private final TestTopic topic = TestTopic.fresh();
    private final List<SharingNode> nodes = new ArrayList<>();

    @TempDir
    Path folder;

    @AfterEach
    void closeNodes() {
        nodes.forEach(SharingNode::close);
    }

    @Test
    void anAdditionAnEditAndARemovalReachTheOtherNodeAndKafkaSeesNoSecret() throws Exception {
        SharingNode east = start("east", SECRET).define(Map.of("r1", R1));
        SharingNode west = start("west", SECRET);
        assertThat(west.device("r1")).isEqualTo(R1);
        assertThat(west.definitions().get("r1").file().origin()).isEqualTo("node east, io.tocsin.device-r1.cfg");

        east.define(Map.of("r1", Map.of("host", "moved.example")));
        assertThat(west.synchronize().device("r1")).isEqualTo(Map.of("host", "moved.example"));

        for (ConfigFiles.Precedence kind : List.of(ConfigFiles.Precedence.INVENTORY, ConfigFiles.Precedence.BUNDLE)) {
            west.files
                    .openSource(kind)
                    .set(List.of(ConfigDefinition.ofText(new ConfigFile(DefinedDevices.PID, kind.name()), R1)));
        }
        west.synchronize();
        assertThat(east.define(Map.of()).definitions()).containsOnlyKeys("INVENTORY", "BUNDLE");
        assertThat(west.synchronize().definitions()).containsOnlyKeys("INVENTORY", "BUNDLE");
        assertThat(east.problems() + west.problems()).isEmpty();

        assertThat(topic.state().records())
                .filteredOn(record -> record.value() != null && new String(record.key(), UTF_8).startsWith("7:devices"))
                .hasSize(4)
                .allSatisfy(record -> assertThat(new String(
                                Base64.getDecoder().decode(new String(record.value(), UTF_8).substring(2)), UTF_8))
                        .doesNotContain("sesame", "example"));
    }

    @Test
    void aDeviceStaysWhileItsNodeStopsIsDownAndStartsAndGoesOnlyIfItIsStillMissingThen() throws Exception {
        SharingNode east = start("east", SECRET).define(Map.of("r1", R1));
        east.allLoaded = false;
        east.define(Map.of()).close();
        SharingNode west = start("west", SECRET);
        assertThat(west.device("r1")).isEqualTo(R1);

        east = start("east", SECRET);
        assertThat(west.synchronize().definitions()).containsKey("r1");
        east.advance(31);
        assertThat(west.synchronize().definitions()).isEmpty();
    }

    @Test
    void theDevicesOfARetiredNodeAreRemoved() throws Exception {
        start("east", SECRET).define(Map.of("r1", R1)).close();
        SharingNode west = start("west", SECRET);
        SharingNode north = start("north", new SharingSettings(secret(SECRET), Optional.empty(), Set.of("east")));

        assertThat(north.definitions()).isEmpty();
        assertThat(west.synchronize().definitions()).isEmpty();
    }

    @Test
    void filesTravelAsTheirContentsAndAreFollowed() throws Exception {
        Path password = Files.writeString(folder.resolve("password"), "first\n");
        Path key = Files.writeString(folder.resolve("key"), "a private\nkey\n");
        SharingNode east = start("east", SECRET)
                .define(Map.of("r1", Map.of("Password.File", password.toString(), "key.file", key.toString())));
        SharingNode west = start("west", SECRET);
        Path copy = Path.of(west.device("r1").get("key.file"));
        assertThat(west.device("r1")).containsOnlyKeys("password", "key.file").containsEntry("password", "first");
        assertThat(copy).hasParent(folder.resolve("west")).hasContent("a private\nkey\n");
        assertThat(Files.getPosixFilePermissions(copy)).isEqualTo(PosixFilePermissions.fromString("rw-------"));

        Files.delete(password);
        assertThat(east.advance(5).problems()).contains("r1", "password.file", "no such file");
        assertThat(west.synchronize().device("r1")).containsEntry("password", "first");

        Files.writeString(password, "second");
        Files.writeString(key, "another key");
        assertThat(east.advance(5).problems()).isEmpty();
        assertThat(west.synchronize().device("r1")).containsEntry("password", "second");
        assertThat(copy).doesNotExist();
        west.close();
        assertThat(folder.resolve("west")).isEmptyDirectory();
    }

    @Test
    void twoDifferentDefinitionsOfOneNameAreAProblemOnEveryNode() throws Exception {
        SharingNode east = start("east", SECRET).define(Map.of("r1", R1));
        SharingNode west = start("west", SECRET).define(Map.of("r1", R1));
        assertThat(east.synchronize().problems() + west.problems()).isEmpty();

        west.define(Map.of("r1", Map.of("host", "r1.example", "password", "other-sesame")));
        SharingNode north = start("north", SECRET);

        assertThat(north.device("r1")).isEqualTo(R1);
        assertThat(west.device("r1")).containsEntry("password", "other-sesame");
        for (SharingNode node : List.of(east, west, north)) {
            assertThat(node.synchronize().problems())
                    .contains("r1 is defined differently by node east", "node west", "in password")
                    .doesNotContain("sesame");
        }
    }

    @Test
    void aRecordThatWasAlteredMovedOrIsOldIsRefusedAndItsNodeRepairsIt() throws Exception {
        SharingNode east = start("east", SECRET).define(Map.of("r1", Map.of("host", "old.example")));
        String old = east.topics.state().get("devices", "east\nr1").orElseThrow();
        east.define(Map.of("r1", R1));
        SharingNode west = start("west", SECRET);
        String good = east.topics.state().get("devices", "east\nr1").orElseThrow();
        String altered = good.substring(0, 40) + (good.charAt(40) == 'A' ? 'B' : 'A') + good.substring(41);

        for (String value : List.of(old, altered, "1 ", "1 *", "", "password.file = secrets.txt")) {
            topic.state().write("7:deviceseast\nr1", value);
            assertThat(west.synchronize().problems()).contains("node east", "r1 is refused");
            assertThat(west.device("r1")).isEqualTo(R1);
        }
        east.synchronize();
        assertThat(west.synchronize().problems()).isEmpty();

        topic.state().write("7:deviceseast\nr2", good);
        assertThat(west.synchronize().definitions()).containsOnlyKeys("r1");

        east.define(Map.of());
        west.synchronize();
        topic.state().write("7:deviceseast\nr1", good);
        assertThat(west.synchronize().definitions()).isEmpty();
    }

    @Test
    void aNodeWithAnotherSecretOrNoneNamesWhatItLacksAndThePreviousSecretBridgesAChange() throws Exception {
        SharingNode east = start("east", SECRET).define(Map.of("r1", R1));
        SharingNode wrong = start("wrong", OTHER_SECRET);
        SharingNode none = start("none", new SharingSettings(Optional.empty(), Optional.empty(), Set.of()));

        assertThat(wrong.definitions()).isEmpty();
        assertThat(wrong.problems()).contains("r1 is refused", "another secret");
        assertThat(none.advance(10).problems()).contains("Not shared with this node", "r1", "secret");
        assertThat(east.synchronize().problems()).contains("Not shared with node none", "r1");
        assertThat(east.advance(200).problems()).isEmpty();

        east.close();
        SharingSettings changing = new SharingSettings(secret(OTHER_SECRET), secret(SECRET), Set.of());
        assertThat(start("west", changing).device("r1")).isEqualTo(R1);
        start("east", changing).define(Map.of("r1", R1));
        assertThat(wrong.synchronize().device("r1")).isEqualTo(R1);
    }

    @Test
    void twoNodesWithOneNameSaySoAndDoNotUndoEachOthersWrites() throws Exception {
        SharingNode first = start("east", SECRET).define(Map.of("r1", R1));
        SharingNode second = start("east", SECRET).advance(1).define(Map.of("r2", R1));
        for (int round = 0; round < 3; round++) {
            first.advance(31);
            second.advance(31);
        }

        assertThat(first.problems() + second.problems()).contains("Another node is also called \"east\"", "r1", "r2");
        assertThat(start("west", SECRET).definitions()).containsOnlyKeys("r1", "r2");
    }

    @Test
    void withoutASecretTheDevicesThatOnlyOneNodeHasAreNamedUntilEveryNodeHasThem() throws Exception {
        SharingSettings none = new SharingSettings(Optional.empty(), Optional.empty(), Set.of());
        SharingNode east = start("east", none);
        SharingNode west = start("west", none);
        List<String> names = IntStream.range(0, 12).mapToObj(n -> "r" + n + "x").toList();
        east.collect(names);

        Wait.that("each device is a problem").untilAsserted(() -> {
            assertThat(west.advance(10).problems()).contains("Not shared with this node");
            assertThat(east.advance(10).problems())
                    .contains("No node collects", "Not shared with node west", "secret")
                    .contains(names);
        });
        assertThat(east.topics.state().all("devices")).isEmpty();

        west.collect(names);
        Wait.that("all is well")
                .until(() -> (west.advance(10).problems() + east.advance(10).problems()).isEmpty());
    }

    @Test
    void aKarafCollectsTheDeviceOfANodeThatIsDownAndLeavesItsOwnSharedWhenItStops() throws Exception {
        try (Simulator simulator = new Simulator();
                Karaf west = Karaf.unpack()) {
            SimulatedDevice device = simulator.device().start();
            start("east", SECRET).define(Map.of("r1", device.configuration())).close();
            Path list = Files.writeString(folder.resolve("list.csv"), "name,host,enabled\nr2,127.0.0.1,no\n");
            west.configure("io.tocsin.inventory-list", Map.of("file", list, "username", "u", "password", "sesame"))
                    .configure(
                            "io.tocsin.cluster",
                            Map.of(
                                    "bootstrap.servers",
                                    topic.broker().address(),
                                    "topic",
                                    topic.name(),
                                    "node",
                                    "west",
                                    "secret.file",
                                    Files.writeString(folder.resolve("secret"), SECRET)))
                    .launch()
                    .awaitOutput("tocsin:status", "tocsin-kafka")
                    .shell("feature:install tocsin-kafka");

            assertThat(west.awaitDevice("r1", "subscribed").path("origin").asText())
                    .startsWith("node east");
            device.emit("<link-down xmlns='urn:example'/>");
            west.awaitOutput("tocsin:replay device/r1", "link-down");
            west.awaitOutput("tocsin:status", "Problems       none");
            SharingNode north = start("north", SECRET);
            Wait.that("the row is shared")
                    .until(() -> north.synchronize().definitions().containsKey("r2"));

            west.stop();
            assertThat(north.synchronize().device("r2")).containsEntry("password", "sesame");
            assertThat(west.log()).doesNotContain(SECRET, "sesame");
        }
    }

    private SharingNode start(String name, String secret) throws IOException {
        return start(name, new SharingSettings(secret(secret), Optional.empty(), Set.of()));
    }

    private SharingNode start(String name, SharingSettings settings) throws IOException {
        SharingNode node = new SharingNode(topic, name, settings, folder.resolve(name));
        nodes.add(node);
        return node;
    }

    private static Optional<Secret> secret(String text) {
        return Optional.of(new Secret("secret", Optional.of(text), Optional.empty()));
    }
}
