package io.tocsin.inventory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.DefinedDevices;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.internal.log.StateStore;
import io.tocsin.inventory.source.InventorySource;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.store.disk.FileStateStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InventorySetTest {
    private static final String LIST = "name,host,site,password\nr1,192.0.2.1,ÄÖÜß,\nr2,192.0.2.2:22,Oslo,Ã©\n";

    @TempDir
    Path folder;

    private final ConfigProblems problems = new ConfigProblems();
    private final ConfigFiles files = new ConfigFiles(problems, Runnable::run);
    private final Map<String, ConfigDefinition> etc = new HashMap<>();
    private StateStore state;
    private InventorySet inventories;

    @BeforeEach
    void start() {
        state = new FileStateStore(folder.resolve("state"));
        inventories = new InventorySet(files, state, new DefaultFilterEngine());
    }

    @AfterEach
    void stop() {
        inventories.close();
    }

    private void restart() {
        stop();
        start();
    }

    private void configure(String name, String... keys) {
        Map<String, String> all = new HashMap<>(Map.of(
                "file",
                folder.resolve(name + ".csv").toString(),
                "username",
                "ops",
                "password",
                "shared",
                "port",
                "8300",
                "columns.labels",
                "site"));
        for (int i = 0; i < keys.length; i += 2) {
            all.put(keys[i], keys[i + 1]);
        }
        all.values().removeIf(Objects::isNull);
        etc.put(name, ConfigDefinition.of(new ConfigFile(InventorySet.PID, name), all));
        files.load(etc.values(), Set.of());
    }

    private void save(String name, String content) throws IOException {
        Files.writeString(folder.resolve(name + ".csv"), content);
    }

    private Map<String, ConfigDefinition> devices() {
        return files.definitions(DefinedDevices.PID);
    }

    private Map<String, String> keys(String device) throws ConfigException {
        return DeviceSettings.KIND.read(devices().get(device)).values();
    }

    private List<String> problems() {
        return problems.all().stream().map(ConfigException::getMessage).toList();
    }

    @Test
    void aRowTakesTheDefaultsThatItsCellsLeaveOpen() throws Exception {
        save("lab", LIST);
        configure("lab", "password", null, "password.file", "/secret", "label.Site", "none", "label.team", "ip");

        assertThat(keys("r1"))
                .isEqualTo(Map.of(
                        "host",
                        "192.0.2.1",
                        "port",
                        "8300",
                        "username",
                        "ops",
                        "password.file",
                        "/secret",
                        "label.site",
                        "ÄÖÜß",
                        "label.team",
                        "ip"));
        assertThat(keys("r2")).containsEntry("password", "Ã©").doesNotContainKeys("port", "password.file");
        assertThat(devices().get("r2").file().origin()).isEqualTo("inventory lab, lab.csv line 3");
        assertThat(problems()).isEmpty();
    }

    @Test
    void anEditIsFollowedAndChangesOnlyItsRow() throws Exception {
        save("lab", LIST);
        configure("lab");
        ConfigDefinition before = devices().get("r1");

        save("lab", LIST.replace("r2", "r22"));

        await().atMost(Duration.ofSeconds(60)).until(() -> devices().containsKey("r22"));
        assertThat(devices()).containsOnlyKeys("r1", "r22").containsEntry("r1", before);
    }

    @Test
    void aListThatLosesALabelsColumnKeepsItsLastGoodDevices() throws Exception {
        save("lab", LIST);
        configure("lab", "label.site", "Bergen");
        save("lab", LIST.replace("site", "location"));

        restart();

        assertThat(keys("r2")).containsEntry("label.site", "Oslo");
        assertThat(problems()).singleElement().asString().contains("no longer has the column", "label.site");
    }

    @Test
    void theLastGoodDevicesOutlastAMissingListAndARestartAndTakeANewPassword() throws Exception {
        save("lab", LIST);
        configure("lab");
        Map<String, ConfigDefinition> before = devices();
        Files.delete(folder.resolve("lab.csv"));

        restart();

        assertThat(devices()).isEqualTo(before);
        assertThat(problems())
                .singleElement()
                .asString()
                .contains("lab.csv does not exist", "last good devices are kept");
        configure("lab", "password", "rotated");
        assertThat(keys("r1")).containsEntry("password", "rotated");
        assertThat(state.get(Inventory.TABLE, "lab").orElseThrow()).doesNotContain("shared", "rotated");
    }

    @Test
    void aMistakeInTheInventorysOwnFileIsOneProblemAndKeepsTheDevices() throws Exception {
        save("lab", LIST);
        configure("lab");
        Map<String, ConfigDefinition> before = devices();

        for (String key : List.of("keepalive", "keepalife")) {
            configure("lab", key, "often");
            assertThat(devices()).isEqualTo(before);
            restart();
            assertThat(devices()).isEqualTo(before);
            assertThat(problems()).singleElement().asString().contains("io.tocsin.inventory-lab.cfg", key);
        }
    }

    @Test
    void anEditWhileTocsinIsStoppedAppliesBeforeAnythingElseStarts() throws Exception {
        save("lab", LIST);
        configure("lab");
        stop();
        save("lab", LIST.replace("Oslo", "Bergen"));
        start();

        assertThat(keys("r2")).containsEntry("label.site", "Bergen");
    }

    @Test
    void deletingTheInventoryRemovesItsDevicesForGood() throws Exception {
        save("lab", LIST);
        configure("lab");
        files.load(List.of(), Set.of());
        assertThat(devices()).isEmpty();
        assertThat(state.all(Inventory.TABLE)).isEmpty();

        configure("lab");
        stop();
        files.load(List.of(), Set.of());
        start();
        assertThat(state.all(Inventory.TABLE)).isEmpty();
    }

    @Test
    void aFileWinsOverARowAndAnEarlierRowOverALaterOne() throws Exception {
        save("b", LIST + "r3,h\nr3,h\n");
        save("a", "name,host,site\nr1,h\n");
        etc.put("own", ConfigDefinition.of(new ConfigFile(DefinedDevices.PID, "r2"), Map.of()));
        configure("b");
        configure("a");

        assertThat(devices().values())
                .extracting(device -> device.file().origin())
                .containsExactlyInAnyOrder(
                        "inventory a, a.csv line 2", "io.tocsin.device-r2.cfg", "inventory b, b.csv line 4");
        assertThat(problems())
                .containsExactly(
                        "inventory b, b.csv line 2: \"r1\" is left out, because inventory a, a.csv line 2 has that name",
                        "inventory b, b.csv line 5: \"r3\" is left out, because inventory b, b.csv line 4 has that name");
    }

    @Test
    void aListOverTheLimitIsRefusedWhole() throws Exception {
        save("lab", "name,site\n" + "r,\n".repeat(InventorySource.MAX_ROWS + 1));
        configure("lab");

        assertThat(devices()).isEmpty();
        assertThat(problems()).singleElement().asString().contains("more than 50000 rows");
    }

    @Test
    void storedFormatOneIsRead() throws Exception {
        state.put(
                Inventory.TABLE,
                "lab",
                "1\r\ndefaults,username,old\r\nr1,lab.csv line 2,,host,h,label.site,\"Oslo, west\"\r\nr2,lab.csv line 3,is wrong\r\n");
        configure("lab");

        assertThat(keys("r1")).containsEntry("host", "h").containsEntry("label.site", "Oslo, west");
        assertThat(devices().get("r2").readError()).contains("is wrong");
    }
}
