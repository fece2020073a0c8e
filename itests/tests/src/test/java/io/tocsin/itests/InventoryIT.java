package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import io.tocsin.itests.controller.MountingComponent;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Devices from a list and from another bundle, in a Karaf that restarts. */
class InventoryIT {
    private static final String CONTROLLER = "example.controller";
    private static final String COMPONENT = """
            <scr:component xmlns:scr="http://www.osgi.org/xmlns/scr/v1.4.0" name="mounting" immediate="true" init="1">
              <implementation class="%1$s"/>
              <property name="osgi.command.scope" value="controller"/>
              <property name="osgi.command.function">
                mount
                describe
              </property>
              <service><provide interface="%1$s"/></service>
              <reference name="registry" interface="io.tocsin.api.device.DeviceRegistry" parameter="0"/>
            </scr:component>
            """.formatted(MountingComponent.class.getName());

    @TempDir
    Path folder;

    private final Simulator simulator = new Simulator();
    private final Karaf karaf = Karaf.unpack();

    @AfterEach
    void stop() {
        karaf.close();
        simulator.close();
    }

    @Test
    void devicesTheirLabelsAndTheirPausesOutlastARestartWithoutTheList() throws IOException {
        SimulatedDevice oslo = simulator.device().start();
        SimulatedDevice bergen = simulator.device().start();
        Map<String, String> keys = oslo.configuration();
        Path list = Files.writeString(
                folder.resolve("lab.csv"),
                "Name;IP Address;Site;Password\noslo;%s;Oslo;\nbergen;%s;Bergen;%s\n"
                        .formatted(
                                address(oslo),
                                address(bergen),
                                bergen.configuration().get("password")));
        Path secret = Files.writeString(folder.resolve("secret"), keys.get("password"));
        karaf.deploy(controllerBundle())
                .configure(
                        "io.tocsin.inventory-lab",
                        Map.of(
                                "file",
                                list,
                                "username",
                                keys.get("username"),
                                "password.file",
                                secret,
                                "columns.labels",
                                "site"))
                .configure("io.tocsin.stream-oslo", Map.of("label.site", "Oslo"))
                .start();
        assertThat(karaf.awaitDevice("bergen", "subscribed").path("origin").asText())
                .isEqualTo("inventory lab, lab.csv line 3");
        assertThat(karaf.shell("tocsin:device-disable bergen")).contains("Disabled bergen");

        aBundlesDeviceRunsUntilTheBundleStops();

        karaf.stop();
        Files.delete(list);
        oslo.emit("<while-away xmlns='urn:example'/>");
        karaf.start();

        assertThat(karaf.shell("tocsin:replay --format json oslo"))
                .contains("\"source\":\"oslo\"")
                .doesNotContain("bergen", "mounted");
        karaf.awaitOutput("tocsin:replay --format json oslo", "while-away");
        karaf.awaitDevice("bergen", "disabled");
        assertThat(karaf.shell("tocsin:status --format json")).contains("lab.csv does not exist");
        karaf.shell("tocsin:device-enable bergen");
        karaf.awaitDevice("bergen", "subscribed");
    }

    private void aBundlesDeviceRunsUntilTheBundleStops() throws IOException {
        SimulatedDevice device = simulator.device().start();
        Map<String, String> keys = device.configuration();
        karaf.awaitOutput("echo (controller:describe oslo)", "subscribed {site=Oslo}");

        karaf.shell("controller:mount mounted '%s' '%s' '%s'"
                .formatted(address(device), keys.get("username"), keys.get("password")));

        karaf.awaitOutput("echo (controller:describe mounted)", "subscribed");
        assertThat(karaf.device("mounted").path("origin").asText()).isEqualTo("bundle " + CONTROLLER);
        karaf.awaitOutput("tocsin:replay --format json oslo", "\"source\":\"mounted\"");
        try (Stream<Path> files = Files.list(karaf.home().resolve("etc"))) {
            assertThat(files).noneMatch(file -> file.getFileName().toString().contains("mounted"));
        }
        assertThat(karaf.shell("config:list")).doesNotContain("mounted");

        karaf.shell("bundle:stop " + CONTROLLER);
        Wait.that("the bundle's device is gone")
                .until(() -> karaf.device("mounted").isMissingNode());
        Wait.that("its session is closed").until(() -> device.subscriptions() == 0);
    }

    private static String address(SimulatedDevice device) {
        return device.configuration().get("host") + ":" + device.configuration().get("port");
    }

    private Path controllerBundle() throws IOException {
        Manifest manifest = new Manifest();
        Map.of(
                        "Manifest-Version", "1.0",
                        "Bundle-ManifestVersion", "2",
                        "Bundle-SymbolicName", CONTROLLER,
                        "Import-Package", "io.tocsin.api.device",
                        "Service-Component", "component.xml")
                .forEach(manifest.getMainAttributes()::putValue);
        String classFile = MountingComponent.class.getName().replace('.', '/') + ".class";
        Path jar = folder.resolve("controller.jar");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest);
                InputStream code = MountingComponent.class.getResourceAsStream("/" + classFile)) {
            out.putNextEntry(new JarEntry("component.xml"));
            out.write(COMPONENT.getBytes(StandardCharsets.UTF_8));
            out.putNextEntry(new JarEntry(classFile));
            code.transferTo(out);
        }
        return jar;
    }
}
