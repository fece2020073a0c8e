package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.BuildOutputs;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.management.ObjectName;
import javax.management.remote.JMXConnector;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is in etc/ runs, or the status says why not, in the distribution and in a stock Karaf alike. */
class EtcFolderIT {
    private static final int BURST = 300;

    private Karaf karaf;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void copiesOddNamesAndBursts(boolean stock) throws Exception {
        Path archive = Path.of("target/stock/apache-karaf-" + System.getProperty("karaf.version") + ".tar.gz");
        try (Simulator simulator = new Simulator();
                Karaf started = stock ? Karaf.stock(archive).deploy(BuildOutputs.kar()) : Karaf.unpack()) {
            karaf = started;
            SimulatedDevice device = simulator.device().start();
            karaf.addUser("eu", "noc(eu),ssh")
                    .configure("io.tocsin.access-noc(eu)", Map.of("sources", "*"))
                    .configure("io.tocsin.store", Map.of("directory", "real", "retention.age", "90d"))
                    .configure("io.tocsin.store-old", Map.of("directory", "stray", "retention.age", "1s"))
                    .configure("io.tocsin.device", device.configuration())
                    .configure("io.tocsin.device-r1(lab)", device.configuration())
                    .launch()
                    .awaitTocsin();

            strayFilesAreNamedAndHideNothing();
            theMetricCountsWhatTheStatusLists();
            aBurstIsAppliedWholeWithTheRuleThatWasNarrowedInIt();
            aCopyAndAMisreadPasswordGetHints(device);
        }
    }

    private void strayFilesAreNamedAndHideNothing() {
        karaf.awaitDevice("r1(lab)", "subscribed");
        assertThat(karaf.home().resolve("real/log")).exists();
        assertThat(karaf.home().resolve("stray")).doesNotExist();

        karaf.set("io.tocsin.stream-a.cfg.txt", Map.of("sources", "*"))
                .configure("io.tocsin.export-a", Map.of("topic", "a"));
        awaitProblem("io.tocsin.export-a.cfg: is read by no installed bundle");
        assertThat(problems())
                .contains(
                        "io.tocsin.store-old.cfg: takes no name",
                        "io.tocsin.device.cfg: needs a name",
                        "io.tocsin.stream-a.cfg.txt: is not read");
    }

    private void theMetricCountsWhatTheStatusLists() throws Exception {
        try (JMXConnector jmx = karaf.jmx()) {
            Wait.that("both have the four stray files").ignoreExceptions().untilAsserted(() -> {
                assertThat(karaf.records("tocsin:status").get(0).path("problems"))
                        .hasSize(4);
                assertThat(jmx.getMBeanServerConnection()
                                .getAttribute(new ObjectName("io.tocsin:type=Node"), "ConfigProblems"))
                        .isEqualTo(4L);
            });
        }
    }

    private void aBurstIsAppliedWholeWithTheRuleThatWasNarrowedInIt() throws IOException {
        assertThat(karaf.shell("eu", "tocsin:devices")).contains("r1(lab)");
        List<Path> files = IntStream.range(0, BURST)
                .mapToObj(i -> karaf.home().resolve("etc/io.tocsin.device-burst-" + i + ".cfg"))
                .toList();
        for (Path file : files) {
            Files.writeString(
                    file, "callhome = true\nhost.key = SHA256:" + "A".repeat(43) + "\nusername = u\npassword = p\n");
        }
        karaf.configure("io.tocsin.access-noc(eu)", Map.of("sources", "burst-*"));
        Wait.that("the user sees the new devices, and only those")
                .untilAsserted(() -> assertThat(karaf.records("eu", "tocsin:devices"))
                        .hasSize(BURST)
                        .allMatch(device -> device.path("name").asText().startsWith("burst-")));

        for (Path file : files) {
            Files.delete(file);
        }
        Wait.that("they are gone")
                .until(() -> karaf.records("eu", "tocsin:devices").isEmpty());
    }

    private void aCopyAndAMisreadPasswordGetHints(SimulatedDevice device) {
        String copy = "io.tocsin.device-r1(lab) - Copy";
        karaf.configure(copy, device.configuration());
        awaitProblem(copy + ".cfg: subscribes to");

        karaf.configure(copy, Map.of("username", "other", "password", "open\\sesame"));
        awaitProblem(copy + ".cfg: password: was refused");
        assertThat(problems()).doesNotContain("subscribes to", "sesame");

        karaf.unconfigure(copy);
        Wait.that("the hints are gone").until(() -> !problems().contains("Copy"));
    }

    private void awaitProblem(String text) {
        Wait.that("the status says " + text)
                .untilAsserted(() -> assertThat(problems()).contains(text));
    }

    private String problems() {
        return karaf.records("tocsin:status").get(0).path("problems").toString();
    }
}
