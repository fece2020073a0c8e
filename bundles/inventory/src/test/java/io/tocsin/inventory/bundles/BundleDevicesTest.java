package io.tocsin.inventory.bundles;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.tocsin.api.RefusedException;
import io.tocsin.api.device.DeviceDefinition;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.DefinedDevices;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.internal.log.StateStore;
import io.tocsin.store.disk.FileStateStore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BundleDevicesTest {
    private static final DeviceDefinition DEVICE = DeviceDefinition.of("r1")
            .host("192.0.2.1:22")
            .login("ops", "s3cret")
            .label("Site", "Oslo");

    @TempDir
    Path folder;

    private final ConfigFiles files = new ConfigFiles(new ConfigProblems(), Runnable::run);
    private DefinedDevices directory;
    private StateStore state;
    private BundleDevices devices;

    @BeforeEach
    void start() {
        start(Duration.ofDays(1));
    }

    private void start(Duration returnTimeout) {
        state = new FileStateStore(folder);
        directory = new DefinedDevices(files, () -> false);
        devices = new BundleDevices(files, state, new DefaultFilterEngine(), directory, returnTimeout);
    }

    @AfterEach
    void stop() {
        directory.close();
        devices.close();
    }

    private void awaitDevices(String... names) {
        await().atMost(Duration.ofSeconds(60))
                .until(() -> directory.devices().keySet().equals(Set.of(names)));
    }

    @Test
    void aDeviceBelongsToTheBundleThatAddedIt() {
        devices.add("one", "bundle one", DEVICE);
        devices.add("two", "bundle two", DeviceDefinition.of("r2").host("h").login("u", "p"));
        awaitDevices("r1", "r2");

        assertThatThrownBy(() -> devices.add("two", "bundle two", DEVICE)).hasMessageContaining("added by bundle one");
        assertThat(devices.remove("two", "r1")).isFalse();
        devices.removeAll("one");
        awaitDevices("r2");
        assertThat(devices.remove("two", "r2")).isTrue();
        awaitDevices();
    }

    @Test
    void aWrongDefinitionIsRefusedWithItsCause() {
        assertThatThrownBy(() -> devices.add("one", "bundle one", DEVICE.with("keepalive", "often")))
                .isInstanceOfSatisfying(
                        RefusedException.class,
                        e -> assertThat(e.reason()).isEqualTo(RefusedException.Reason.INVALID_DEVICE))
                .hasMessageContainingAll("r1", "keepalive", "often");
    }

    @Test
    void aRestartIsNoRemovalUnlessTheDeviceStaysAway() throws IOException {
        devices.add("one", "bundle one", DEVICE);
        awaitDevices("r1");
        stop();
        start();

        assertThat(directory.devices()).isEqualTo(Map.of("r1", Map.of("site", "Oslo")));
        assertThat(files.definitions(DefinedDevices.PID)).isEmpty();
        assertThat(state.get(BundleDevices.TABLE, BundleDevices.KEY)).contains("1\r\ndefaults\r\nr1,,,site,Oslo\r\n");

        stop();
        start(Duration.ZERO);
        awaitDevices();
    }
}
