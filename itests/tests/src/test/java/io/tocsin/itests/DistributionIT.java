package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.BuildOutputs;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.NetconfClient;
import io.tocsin.harness.SharedKaraf;
import io.tocsin.harness.Sockets;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DistributionIT {
    @ParameterizedTest
    @ValueSource(strings = {"users.properties", "keys.properties"})
    void shipsNoUser(String file) throws IOException {
        assertThat(shipped(file).stringPropertyNames()).containsExactly("_g_:admingroup");
    }

    @Test
    void letsViewersSeeEverySource() throws IOException {
        assertThat(shipped("io.tocsin.access-viewer.cfg")).containsEntry("sources", "*");
    }

    @Test
    void keepsUnlistedCommandsForAdministrators() throws IOException {
        assertThat(shipped("org.apache.karaf.command.acl.tocsin.cfg")).containsEntry("*", "admin");
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, disabledReason = "reads the sockets of a process from /proc")
    void listensOnLoopbackOnly() {
        Karaf karaf = SharedKaraf.get();
        try (NetconfClient client = karaf.netconf("reader")) {
            assertThat(client.hello()).contains("capability:notification");
        }

        assertThat(Sockets.of(karaf.pid()))
                .allMatch(Sockets.Tcp::loopback)
                .filteredOn(Sockets.Tcp::listening)
                .extracting(Sockets.Tcp::localPort)
                .contains(karaf.shellPort(), karaf.netconfPort());
    }

    @Test
    void startsEveryBundle() {
        Stream<String> bundles = SharedKaraf.get().shell("bundle:list -s").lines();

        assertThat(bundles.filter(line -> line.contains("io.tocsin.")))
                .isNotEmpty()
                .allMatch(line -> line.contains("Active"));
    }

    /** Karaf can hang for good while it stops its own logging and configuration bundles to refresh them. */
    @Test
    void bootsWithoutRefreshingABundle() {
        String boot = SharedKaraf.get().log().split("\\| Done\\.", 2)[0];
        assertThat(boot).contains("Starting bundles").doesNotContain("Stopping bundles");
    }

    private static Properties shipped(String file) throws IOException {
        Path archive = BuildOutputs.distribution();
        String folder = archive.getFileName().toString().replace(".tar.gz", "");
        Process tar = new ProcessBuilder("tar", "-xzOf", archive.toString(), folder + "/etc/" + file).start();
        Properties properties = new Properties();
        properties.load(tar.getInputStream());
        return properties;
    }
}
